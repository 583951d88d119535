using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Trading;
using Exchange.Rules;

namespace Exchange.Node.Reserves;

/// <summary>
/// Has the contract pay the calls on a provider's reserve. A call that cannot be paid in full yet is kept: until the
/// provider's reading is measured, or until the buyer has more money, for as long as the correction window lasts.
/// </summary>
internal sealed class CallCollector(Membership member, Journal journal)
{
    /// <summary>For each call whose buyer was short: what that buyer had, and in which open slot.</summary>
    private readonly Dictionary<V1.ReserveCall, (Money Funds, Slot Seen)> _underpaid = [];

    /// <summary>Whether it holds a call that is worth presenting or looking at now.</summary>
    public bool CanCollect => Due(int.MaxValue).Count > 0;

    private MarketView Market => member.Market;

    private MarketContracts Contracts => member.Contracts;

    public bool CanLodge(Slot slot) => Unlodged(slot).Any();

    /// <summary>Lodges one call of each buyer's, so that no reading of that buyer can leave its calls unpaid.</summary>
    public async Task<bool> LodgeAsync(Slot slot, CancellationToken cancellation)
    {
        await member.SendAsync([.. Contracts.Reserves.Lodge(Unlodged(slot).Select(ReserveTrader.Read))], cancellation);
        return true;
    }

    /// <summary>Presents the calls that the contract would pay now, up to a nonce.</summary>
    public async Task<bool> CollectAsync(int lastNonce, CancellationToken cancellation)
    {
        var due = Due(lastNonce);

        // A driven node presents a call once, as a simulation does. A market of version 1 pays a call only once.
        if (Contracts.Bills is null || member.Options.Clock == NodeClock.Driven)
        {
            await PresentAsync(due, cancellation);
            due.ForEach(journal.DropCall);
            return true;
        }

        Dictionary<int, Money> before = [];
        foreach (var buyer in due.Select(call => call.Offer.Buyer).Distinct())
        {
            before[buyer] = await SpendableAsync(buyer, cancellation);
        }

        await PresentAsync(
            due.FindAll(call => !_underpaid.TryGetValue(call, out var last) || before[call.Offer.Buyer] > last.Funds),
            cancellation);
        foreach (var call in due)
        {
            await KeepIfUnderpaidAsync(call, before[call.Offer.Buyer], cancellation);
        }

        return true;
    }

    private async Task KeepIfUnderpaidAsync(V1.ReserveCall call, Money fundsBefore, CancellationToken cancellation)
    {
        // The lesser of the two, so that a deposit which has only just arrived counts as new at the next look.
        var message = ReserveTrader.Read(call).Call.Message;
        var funds = Money.Min(fundsBefore, await SpendableAsync(call.Offer.Buyer, cancellation));
        if (await CostOfRestAsync(message, cancellation) is { } cost
            && (cost > funds || funds == Money.Zero)
            && Market.Now < await WindowEndAsync(message.Slot, cancellation))
        {
            _underpaid[call] = (funds, Market.OpenSlot);
        }
        else
        {
            _underpaid.Remove(call);
            journal.DropCall(call);
        }
    }

    private Task PresentAsync(List<V1.ReserveCall> calls, CancellationToken cancellation) =>
        member.SendAsync(Contracts.Reserves.Pay(calls.Select(ReserveTrader.Read)), cancellation);

    /// <summary>The contract pays once the provider's reading is settled, and while no slot is being cleared.</summary>
    private List<V1.ReserveCall> Due(int lastNonce) => Market.IsFinal(Market.OpenSlot - 1)
        ? journal.CallsBefore(Market.DueOf(member.Number)).FindAll(call => call.Nonce <= lastNonce && !Waits(call))
        : [];

    private IEnumerable<V1.ReserveCall> Unlodged(Slot slot) =>
        journal[slot].Calls.DistinctBy(call => call.Offer.Buyer)
            .Where(call => Market.AwaitsLodging(call.Offer.Buyer, slot));

    private bool Waits(V1.ReserveCall call) =>
        Market.Now < Market.ProvisionalOf(member.Number).GetValueOrDefault(new Slot(call.Offer.Slot))?.Until
        || (_underpaid.TryGetValue(call, out var last) && last.Seen == Market.OpenSlot);

    /// <summary>A withdrawal that is only requested still pays for reserve.</summary>
    private async Task<Money> SpendableAsync(int buyer, CancellationToken cancellation) =>
        await Contracts.Exchange.FreeFundsAsync(buyer, cancellation) is { } free
            ? Money.Max(free + (await Contracts.Exchange.AccountAsync(buyer, cancellation)).Withdrawing, Money.Zero)
            : Money.Zero;

    private async Task<Money?> CostOfRestAsync(ReserveCallMessage message, CancellationToken cancellation)
    {
        var (slot, call, _) = message;
        var rest = call with { Energy = call.Energy - await Contracts.Reserves.AnsweredAsync(message, cancellation) };
        return await Contracts.Bills!.CostOfAnswerAsync(slot, rest, cancellation);
    }

    private async Task<long> WindowEndAsync(Slot slot, CancellationToken cancellation) =>
        (await Contracts.Bills!.ReadingOfAsync(slot, member.Number, cancellation)).Until;
}
