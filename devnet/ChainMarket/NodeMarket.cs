using Exchange.Bindings;
using Exchange.Node.Control;
using Exchange.Node.Sharing;
using Exchange.Node.Tenders;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// The market of nodes, gRPC and a chain. A <see cref="DrivenClock"/> takes the nodes through their schedule. Between
/// their steps, this class does what the operator, the oracle and the owners would.
/// </summary>
internal sealed partial class NodeMarket : IOverlappingMarket
{
    // A slot whose readings are with a clearer, and the steps that it has left.
    private (SlotSheet Sheet, DrivenClock Clock)? _reported;

    public async ValueTask TradeAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        var slot = sheet.Slot;
        sheet.Refusals.Clear();
        if (sheet.Agreements.Count > 0)
        {
            // Collateral comes out of balances as they are after the last slot.
            await SettleReportedAsync(cancellation);
        }

        Fleet.Show(sheet, delivered: false);
        await Fleet.MatchAsync(sheet, cancellation);
        var clock = new DrivenClock(Fleet, _chain, Follower, _schedule.Trading(slot)) { Dealing = sheet.Dealing };
        await clock.BeforeGateAsync(slot, () => PlaceOrdersAsync(sheet, clock, cancellation), cancellation);
        await clock.RunThroughAsync(SlotStep.Clear, cancellation);
        if (Market.OutcomeOf(slot) is not { Clearer: not null })
        {
            await LapseAsync(sheet, clock, cancellation);
        }

        await SettleReportedAsync(cancellation);
        await clock.RunToEndAsync(cancellation);
        _results.WriteTrades(sheet, Market.OutcomeOf(slot)!);
    }

    public async ValueTask SettleAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        await ReportAsync(sheet, withNextClearing: false, cancellation);
        await SettleReportedAsync(cancellation);
    }

    public bool CanOverlap(SlotSheet sheet) =>
        sheet.ReserveCalls.Count == 0 && Market.Claimants.Count == 0 && Contracts.Sharing is null;

    public async ValueTask HandInAsync(SlotSheet sheet, CancellationToken cancellation) =>
        await ReportAsync(sheet, withNextClearing: true, cancellation);

    private async Task PlaceOrdersAsync(SlotSheet sheet, DrivenClock clock, CancellationToken cancellation)
    {
        await _publisher.PublishAsync(sheet, cancellation);
        await RecordAgreementsAsync(sheet, cancellation);
        await clock.RunThroughAsync(DealStep.Return, cancellation);
        await _publisher.ReportTemperatureAsync(sheet, cancellation);
        await clock.RunThroughAsync(SlotStep.Post, cancellation);
    }

    /// <summary>
    /// Reports a slot's outages, and passes its calls for reserve to their nodes and its readings to a clearer.
    /// </summary>
    private async Task ReportAsync(SlotSheet sheet, bool withNextClearing, CancellationToken cancellation)
    {
        await _publisher.ReportOutageAsync(sheet, cancellation);
        var reserves = new ReserveRound(this, _publisher, sheet);
        await reserves.ActivateAsync(cancellation);

        Fleet.Show(sheet, delivered: true);
        var clock = new DrivenClock(Fleet, _chain, Follower, _schedule.Settlement(sheet.Slot, withNextClearing));
        clock.Substitutes[SlotStep.Lodge] = reserves.LodgeAsync;
        clock.Substitutes[SlotStep.SettleAlone] = token => SettleRemainingAsync(sheet, token);
        clock.Substitutes[SlotStep.Collect] = reserves.PayAsync;
        await clock.RunThroughAsync(SlotStep.Report, cancellation);
        _reported = (sheet, clock);
    }

    /// <summary>Settles what no clearing has taken along of the reported slot, and fills in its results.</summary>
    private async Task SettleReportedAsync(CancellationToken cancellation)
    {
        if (_reported is not var (sheet, clock))
        {
            return;
        }

        _reported = null;
        await clock.AdvanceToAsync(Times.End(sheet.Slot), cancellation);
        await clock.RunToEndAsync(cancellation);
        await ShareAsync(sheet.Slot, clock, cancellation);
        sheet.StopsTrades = Contracts.Outages is not null;
        _results.WriteSettlement(sheet);
    }

    /// <summary>Nodes share the slot once it has closed. If all whose turn comes are down, the operator does.</summary>
    private async Task ShareAsync(Slot slot, DrivenClock clock, CancellationToken cancellation)
    {
        if (Contracts.Sharing is { } sharing)
        {
            await clock.AdvanceToAsync(Times.End(slot) + sharing.Window, cancellation);
            await new DrivenClock(Fleet, _chain, Follower, _schedule.Sharing(slot)).RunToEndAsync(cancellation);
            await new Sharer(Follower, _publisher.SendAsync).ShareAsync(slot, cancellation);
        }
    }

    /// <summary>Sends the readings that no clearer has settled, since a meter runs on while its node is down.</summary>
    private Task SettleRemainingAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        var left = Fleet.Sites.Where((_, number) => Market.DueOf(number) == sheet.Slot);
        return _publisher.SendAsync(
            Contracts.Exchange.Settle(sheet.Slot, [.. left.Select(site => site.Read(sheet))]), cancellation);
    }

    /// <summary>With no clearer, forwards are still delivered and the rest settles at the tariffs.</summary>
    private async Task LapseAsync(SlotSheet sheet, DrivenClock clock, CancellationToken cancellation)
    {
        await clock.AdvanceToAsync(Times.Gate(sheet.Slot), cancellation);
        while (Market.CanBeCleared(sheet.Slot) && await Contracts.Forwards.IsDueAsync(sheet.Slot, cancellation))
        {
            await _publisher.SendAsync([Contracts.Forwards.Deliver(sheet.Slot)], cancellation);
        }

        await clock.AdvanceToAsync(Times.ClearDeadline(sheet.Slot), cancellation);
        if (sheet.Down.Count(down => !down) > 1 && Market.OutcomeOf(sheet.Slot) is { Clearer: null })
        {
            sheet.Refusals.Add("No clearer was up in time, so a slot settled at the tariffs.");
        }
    }

    private async Task RecordAgreementsAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        foreach (var terms in sheet.Agreements)
        {
            var message = new AgreementMessage(terms);
            var ofBuyer = await SignAsync(terms.Buyer, message, cancellation);
            var ofSeller = await SignAsync(terms.Seller, message, cancellation);
            try
            {
                await _publisher.SendAsync([Contracts.Forwards.Record(terms, ofBuyer, ofSeller)], cancellation);
            }
            catch (RevertedException refusal)
            {
                var (buyer, seller) = (_setup.Participants[terms.Buyer].Name, _setup.Participants[terms.Seller].Name);
                var reason = ForwardsContract.ReasonOf(refusal);
                sheet.Refusals.Add($"The contract between {buyer} and {seller} was refused: {reason}");
            }
        }
    }

    /// <summary>A party's node signs. While that is down, its owner does, as with a wallet.</summary>
    private async Task<Signature> SignAsync<T>(int party, T message, CancellationToken cancellation)
        where T : IMessage => Fleet.IsUp(party)
        ? await Fleet.AskAsync(party, node => node.SignTermsAsync(message.StructHash(), cancellation), cancellation)
        : Keys.Owners[party].Sign(Contracts.Domain, message).Signature;
}
