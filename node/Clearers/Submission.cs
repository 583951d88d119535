using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Rules;

namespace Exchange.Node.Clearers;

/// <summary>Takes one slot's book through the contract: deliver the forwards, screen, solve, clear and post.</summary>
internal sealed class Submission(Membership member, Slot slot)
{
    private MarketContracts Contracts => member.Contracts;

    /// <param name="orders">One for each participant, in registry order.</param>
    /// <param name="readings">Those of the slot before that are due. They go along if the book leaves room.</param>
    /// <param name="cancellation">Gives up.</param>
    public async Task SubmitAsync(
        List<Signed<OrderMessage>> orders, List<Signed<ReadingMessage>> readings, CancellationToken cancellation)
    {
        while (member.Market.HasAgreements && await Contracts.Forwards.IsDueAsync(slot, cancellation))
        {
            await member.SendAsync([Contracts.Forwards.Deliver(slot)], cancellation);
        }

        var terms = Contracts.Clearing.AuctionTermsAsync(slot, cancellation);
        var allowances = AllowancesAsync(orders.Select(order => order.Message.Participant), cancellation);
        await Task.WhenAll(terms, allowances);
        var book = Screen(orders, await allowances);
        var (links, poolPrice) = await terms;
        var solution = new Auction(Contracts.Rules, member.Market.Zones).Clear(book, links, slot, poolPrice).Solution();
        if (readings.Count > 0 && ClearingContract.FitsOneCall(orders.Count, book))
        {
            try
            {
                var both = Contracts.Clearing.SettleAndClear(slot, member.Number, readings, orders, solution);
                await member.SendAsync([both], cancellation);
                await FinishPostingAsync(cancellation);
                return;
            }
            catch (RefusedException) when (member.Market.CanBeCleared(slot))
            {
                // Unusual readings can pass the gas cap, and must not cost the slot its clearing.
            }
        }

        try
        {
            await member.SendAsync(Contracts.Clearing.Clear(slot, member.Number, orders, book, solution), cancellation);
        }
        catch (RevertedException refusal) when (refusal.Error == "OutOfGas")
        {
            var remedy = Contracts.Rules.Mechanism == Mechanism.PayAsAsk
                ? "Let more sellers ask the same price, or use the uniform auction"
                : "Split the members over several markets";
            throw new RefusedException(
                $"The {book.Count:N0} steps of slot {slot} take more gas to check than one transaction may use. "
                + $"{remedy}. `exchange simulate` has no such limit.",
                refusal);
        }

        await FinishPostingAsync(cancellation);
    }

    /// <summary>Books the remaining pages of a large clearing, whoever began it.</summary>
    public async Task FinishPostingAsync(CancellationToken cancellation)
    {
        if (member.Market.Unposted is { } cleared)
        {
            var done = await Contracts.Clearing.PagesPostedAsync(cancellation);
            await member.SendAsync(Contracts.Clearing.Post(cleared, done), cancellation);
        }
    }

    /// <summary>A market of version 1 lets an order have the whole connection, whatever forwards take of it.</summary>
    private async Task<Allowance[]> AllowancesAsync(IEnumerable<int> owners, CancellationToken cancellation) =>
        Contracts.Rules.Version == 1
            ? [.. (await Contracts.Exchange.FundsAsync(slot, owners, cancellation)).Select(one => new Allowance(one))]
            : await Contracts.Exchange.AllowancesAsync(slot, owners, cancellation);

    /// <summary>
    /// Builds the same book as the contract will. Orders posted to the chain can be malformed in any way.
    /// </summary>
    private Book Screen(List<Signed<OrderMessage>> orders, Allowance[] allowances)
    {
        var book = new Book();
        foreach (var ((order, _), (funds, contracted, account)) in orders.Zip(allowances))
        {
            if (member.Market.MemberAt(order.Participant) is { Terms: var terms } owner
                && owner.Carrier == order.Carrier)
            {
                var urgent = member.Market.InEmergency(order.Participant, slot) ? terms.EmergencyLimit : Energy.Zero;
                var standing = new Standing(terms.Zone, terms.Tier, terms.ConnectionLimit, urgent, funds)
                {
                    Contracted = contracted,
                    Account = account,
                };
                var steps = PackedSteps.UnpackAsSigned(order.Steps);
                OrderScreen.Admit(book, order.Participant, steps, standing, Contracts.Rules.EmergencyCap);
            }
        }

        return book;
    }
}
