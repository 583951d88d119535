using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Wallet.Files;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// The market of nodes, gRPC and a chain. It plays the world and the operator, asks each node for each step and moves
/// block time, so that a slot takes as long as its work.
/// </summary>
internal sealed class NodeMarket : IOverlappingMarket, IAsyncDisposable
{
    private readonly MarketSetup _setup;
    private readonly IChain _chain;
    private readonly ResultReader _results;
    private readonly bool _isTemporary;
    private Publisher _publisher = null!;

    // Readings that wait for the next clearing.
    private ReadingRound? _waiting;

    private NodeMarket(MarketSetup setup, IChain chain, NodeMarketOptions options)
    {
        (_setup, _chain, _results, _isTemporary) = (setup, chain, new ResultReader(setup), options.Folder is null);
        Folder = new ExchangeFolder(options.Folder ?? Directory.CreateTempSubdirectory("exchange-run-").FullName);
        Keys = MarketKeys.Open(_isTemporary && !options.Processes ? null : Folder, setup.Participants);
        Fleet = new Fleet(setup, chain, Keys, Folder, options);
    }

    public ExchangeFolder Folder { get; }

    public MarketKeys Keys { get; }

    public Fleet Fleet { get; }

    public Follower Follower { get; private set; } = null!;

    public MarketContracts Contracts => Follower.Contracts;

    private MarketView Market => Follower.Market;

    private Schedule Times => Contracts.Schedule;

    /// <summary>Deploys the market, or resumes the one in the options' folder, and starts every node.</summary>
    /// <param name="setup">The scenario's market.</param>
    /// <param name="chain">The chain, which the caller stops after the market.</param>
    /// <param name="options">Where and how to run the nodes.</param>
    /// <param name="cancellation">Gives up, leaving nothing running.</param>
    public static async Task<NodeMarket> StartAsync(
        MarketSetup setup, IChain chain, NodeMarketOptions options, CancellationToken cancellation)
    {
        OpenFiles.Require(setup.Participants.Count, options.Processes);
        var market = new NodeMarket(setup, chain, options);
        try
        {
            await market.OpenAsync(options, cancellation);
            return market;
        }
        catch
        {
            await market.DisposeAsync();
            throw;
        }
    }

    /// <summary>The transactions of the slots since it started; not those that set the market up.</summary>
    public async Task<ChainSummary> SummariseAsync(CancellationToken cancellation) => new(
        await _chain.Client.ChainIdAsync(cancellation),
        Contracts.Exchange.Address.ToString(),
        Fleet.Spent.Transactions + _publisher.Spent.Transactions,
        Fleet.Spent.GasUsed + _publisher.Spent.GasUsed);

    /// <inheritdoc cref="Publisher.Recall"/>
    public void Recall(SlotSheet? last) => _publisher.Recall(last);

    /// <inheritdoc cref="Publisher.AnnounceAsync"/>
    public Task AnnounceAsync(Rate[] first, CancellationToken cancellation) =>
        _publisher.AnnounceAsync(first, cancellation);

    public async ValueTask TradeAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        var slot = sheet.Slot;
        sheet.Refusals.Clear();
        if (sheet.Agreements.Count > 0)
        {
            // Collateral comes out of balances as they are after the last slot.
            await SettleWaitingAsync(cancellation);
        }

        Fleet.Show(sheet, delivered: false);
        await Fleet.MatchAsync(sheet, cancellation);
        await Follower.SyncAsync(cancellation);
        RequireOpen(slot);
        try
        {
            await _publisher.PublishAsync(sheet, cancellation);
            await RecordAgreementsAsync(sheet, cancellation);
            if (sheet.Dealing is { IsDue: true } dealing)
            {
                await new DealingRound(Fleet, Follower, dealing, cancellation).PlayAsync();
            }

            await _publisher.ReportTemperatureAsync(sheet, cancellation);
            await Fleet.StepAsync(Market.OptionHolders(slot), SlotStep.Prepare, slot, 0, cancellation);
        }
        catch (RefusedException) when (!_chain.ControlsTime)
        {
            await Follower.SyncAsync(cancellation);
            RequireOpen(slot);
            throw;
        }

        if (!await ClearAsync(slot, cancellation))
        {
            await LapseAsync(sheet, cancellation);
        }

        await SettleWaitingAsync(cancellation);
        await Fleet.StepAsync(SlotStep.Learn, slot, 0, cancellation);
        _results.WriteTrades(sheet, Market.OutcomeOf(slot)!);
    }

    public async ValueTask SettleAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        var reserves = new ReserveRound(this, _publisher, sheet);
        await reserves.ActivateAsync(cancellation);
        var readings = new ReadingRound(this, _publisher, sheet);
        await readings.ReportAsync(firstTurn: 0, cancellation);
        await readings.SettleAsync(cancellation);
        await reserves.PayAsync(cancellation);
        await Fleet.StepAsync(Market.Claimants, SlotStep.Withdraw, sheet.Slot, 0, cancellation);
        _results.WriteSettlement(sheet);
    }

    public bool CanOverlap(SlotSheet sheet) => sheet.ReserveCalls.Count == 0 && Market.Claimants.Count == 0;

    public async ValueTask HandInAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        // A slot's second turn belongs to the first clearer of the next.
        _waiting = new ReadingRound(this, _publisher, sheet);
        await _waiting.ReportAsync(firstTurn: 1, cancellation);
    }

    /// <summary>Moves block time on, or waits for it, and has the follower catch up.</summary>
    public async Task AdvanceAsync(long time, CancellationToken cancellation)
    {
        await _chain.AdvanceToAsync(time, cancellation);
        await Follower.SyncAsync(cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await Fleet.DisposeAsync();
        if (_isTemporary)
        {
            Directory.Delete(Folder.Root, recursive: true);
        }
    }

    private async Task OpenAsync(NodeMarketOptions options, CancellationToken cancellation)
    {
        var deployment = Folder.HasDeployment ? Folder.ReadDeployment() : null;
        var contracts = deployment is null
            ? await ScenarioDeployer.DeployAsync(
                _setup, _chain, Keys, await Fleet.ListenAsync(cancellation), options, cancellation)
            : await MarketContracts.ConnectAsync(_chain.Client, deployment.Exchange, cancellation);
        Follower = await Follower.StartAsync(contracts, cancellation);
        Follower.Seen += _results.Observe;
        ScenarioDeployer.RequireSame(_setup, Keys, Market);
        var chainId = await _chain.Client.ChainIdAsync(cancellation);
        Folder.WriteDeployment(new(_chain.Client.Url, chainId, contracts.Exchange.Address)
        {
            Name = options.Name,
            Currency = _setup.Currency,
            Start = options.Start,
            Timezone = options.Timezone,
        });
        _publisher = new Publisher(_setup, _chain, Keys, Follower);
        await Fleet.JoinAsync(Follower, cancellation);
        await Follower.SyncAsync(cancellation);
    }

    /// <summary>
    /// Offers the orders to each clearer in turn, as nodes do by themselves, until one clears the slot.
    /// </summary>
    private async Task<bool> ClearAsync(Slot slot, CancellationToken cancellation)
    {
        for (var turn = 0; turn < TurnsIn(slot); turn++)
        {
            var unheard = await Fleet.StepAsync(SlotStep.Bid, slot, turn, cancellation);
            if (turn == 0)
            {
                RequireOpen(slot);
            }

            if (Market.ClearerOf(slot, turn) is not { } clearer || !Fleet.IsUp(clearer.Number))
            {
                continue;
            }

            await Fleet.StepAsync(unheard, SlotStep.Post, slot, turn, cancellation);
            await AdvanceAsync(Times.TurnStart(slot, turn), cancellation);
            return await Fleet.StepAsync([clearer.Number], SlotStep.Clear, slot, turn, cancellation) is []
                ? true
                : throw TooSlow(slot);
        }

        return false;
    }

    /// <summary>Settles what no clearing has taken along of the waiting slot, and fills in its sheet.</summary>
    private async Task SettleWaitingAsync(CancellationToken cancellation)
    {
        if (_waiting is { } readings)
        {
            _waiting = null;
            await readings.SettleAsync(cancellation);
            _results.WriteSettlement(readings.Sheet);
        }
    }

    /// <summary>With no clearer, forwards are still delivered and the rest settles at the tariffs.</summary>
    private async Task LapseAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        await AdvanceAsync(Times.Gate(sheet.Slot), cancellation);
        while (Market.CanBeCleared(sheet.Slot) && await Contracts.Forwards.IsDueAsync(sheet.Slot, cancellation))
        {
            await _publisher.SendAsync([Contracts.Forwards.Deliver(sheet.Slot)], cancellation);
        }

        await AdvanceAsync(Times.ClearDeadline(sheet.Slot), cancellation);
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

    private int TurnsIn(Slot slot) => Math.Min(Market.Rotation(slot).Count, Times.ClearWindow / Times.TurnLength);

    private void RequireOpen(Slot slot)
    {
        if (Market.OpenSlot != slot)
        {
            throw _chain.ControlsTime
                ? new RefusedException($"The scenario is at slot {slot}, but the chain is at slot {Market.OpenSlot}.")
                : TooSlow(slot);
        }
    }

    private RefusedException TooSlow(Slot slot) => new(
        $"The chain's clock overtook slot {slot} before its work was done. "
        + $"Allow more time with --pace {2 * Times.TurnLength}.");
}
