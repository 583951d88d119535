namespace Exchange.Rules;

/// <summary>One member's side of one fill or delivery, as <c>Trade.sol</c> has it.</summary>
/// <param name="Participant">The member's number.</param>
/// <param name="Counterparty">The other party to a forward or option, or <see cref="Spot"/>.</param>
/// <param name="Energy">What the member bought; negative if it sold.</param>
/// <param name="Paid">What it paid, fees included; negative if it earned.</param>
internal readonly record struct MemberTrade(int Participant, int Counterparty, Energy Energy, Money Paid)
{
    public const int Spot = -1;

    public static MemberTrade OfFill(int owner, in Step step, Energy filled, Money paid) =>
        new(owner, Spot, step.Buys ? filled : -filled, paid);
}
