using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>A participant with its keys, and the address at which its node listens, which may be empty.</summary>
public sealed record Member(Participant Terms, Address Owner, Address Meter, string Url = "");

public sealed record Tariff(string Name, Address Supplier);

/// <summary>What it takes to be a clearer, and what it earns.</summary>
/// <param name="Bond">Held for as long as it is in the rotation, apart from its deposit.</param>
/// <param name="Penalty">What the victim of an omission gets from the bond.</param>
/// <param name="Fee">What the operator's account pays for each cleared slot, towards its gas.</param>
/// <param name="ClaimSlots">For how many slots after it resigns its bond can still be claimed.</param>
public sealed record ClearerTerms(Money Bond, Money Penalty, Money Fee, int ClaimSlots)
{
    public static ClearerTerms Default { get; } = new(Money.FromAmount(100), Money.FromAmount(10), Money.Zero, 96);
}

/// <summary>A clearer's bond, whether it is in the rotation, and else until when the bond can be claimed.</summary>
public sealed record Seat(Money Bond, bool Active, Slot ClaimableUntil);

/// <summary>A member's account.</summary>
/// <param name="Open">Whether it has had its first deposit.</param>
/// <param name="Balance">Free to trade with; negative in debt.</param>
/// <param name="Locked">Collateral of forwards and options.</param>
/// <param name="Withdrawing">Requested, and payable once <paramref name="WithdrawAfter"/> has settled.</param>
/// <param name="WithdrawAfter">The slot that was open at the latest request.</param>
/// <param name="NextReading">The slot of the next reading that is due.</param>
/// <param name="Until">If it is leaving, the first slot in which it takes no part.</param>
public sealed record AccountState(
    bool Open, Money Balance, Money Locked, Money Withdrawing, Slot WithdrawAfter, Slot NextReading, Slot? Until)
{
    /// <summary>All that the exchange holds for it.</summary>
    public Money Total => Balance + Locked + Withdrawing;

    public bool HasLeft => NextReading >= Until;

    public bool CanClaim => Withdrawing > Money.Zero && (NextReading > WithdrawAfter || HasLeft);
}
