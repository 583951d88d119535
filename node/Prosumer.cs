using Exchange.Bindings;
using Exchange.Bindings.Generated;
using Exchange.Node.Chain;
using Exchange.Node.Clearers;
using Exchange.Node.Control;
using Exchange.Node.Offers;
using Exchange.Node.Reserves;
using Exchange.Node.Scheduling;
using Exchange.Node.Sharing;
using Exchange.Node.Sites;
using Exchange.Node.Storage;
using Exchange.Node.Strategies;
using Exchange.Node.Telemetry;
using Exchange.Node.Tenders;
using Exchange.Node.Trading;
using Exchange.Node.Transport;
using Exchange.Rules;

namespace Exchange.Node;

/// <summary>One member in the market. It takes the steps of the <see cref="SlotSchedule"/>.</summary>
public sealed class Prosumer : INode, IAsyncDisposable
{
    private readonly Membership _member;
    private readonly Journal _journal;
    private readonly ISite? _site;
    private readonly Corrector _corrector;

    internal Prosumer(int participant, NodeOptions options, Follower follower, Channels channels, NodeStore store)
    {
        var market = follower.Market;
        var patience = options.Clock == NodeClock.Driven
            ? TimeSpan.FromMinutes(2)
            : TimeSpan.FromSeconds(Math.Clamp(market.Schedule.TurnLength / 2.0, 1, 5));
        _member = new Membership(participant, options, follower, new Peers(participant, channels, options, patience));
        var recovery = new Recovery(_member, store);
        _journal = new Journal(store, market.DueOf(participant));
        if (options.Strategy is { } strategy)
        {
            _journal.SetStrategy(strategy, afresh: false);
        }

        _site = options.Site?.Invoke(participant);
        Clearer = new Clearer(_member, store, recovery);
        Trader = new Trader(_member, _journal, _site, recovery);
        Tenders = new NetworkDealing(_member, _site, _journal, recovery);
        Reporter = new Reporter(_member, _journal, _site);
        _corrector = new Corrector(_member, _journal, _site);
        Reserves = new ReserveTrader(_member, _journal);
        Calls = new CallCollector(_member, _journal);
        Clock = new OwnClock(this, _member);
        Offers = new OfferNegotiator(_member, store, Trader);
    }

    public int Participant => _member.Number;

    public Follower Follower => _member.Follower;

    /// <summary>For services that call other members, so that their messages pass the tap too.</summary>
    public Peers Peers => _member.Peers;

    internal Trader Trader { get; }

    internal NetworkDealing Tenders { get; }

    internal Reporter Reporter { get; }

    internal Clearer Clearer { get; }

    internal ReserveTrader Reserves { get; }

    internal CallCollector Calls { get; }

    internal OfferNegotiator Offers { get; }

    internal OwnClock Clock { get; }

    /// <summary>Takes every step by the chain's own time, until it is cancelled.</summary>
    public Task RunAsync(CancellationToken cancellation) => Clock.RunAsync(cancellation);

    public async Task<Slot> PlaceOrderAsync(Curve order, CancellationToken cancellation)
    {
        await _member.Follower.SyncAsync(cancellation);
        var slot = Trader.Replace(order);
        if (!await TakeAsync(SlotStep.Bid, slot, 0, cancellation))
        {
            await TakeAsync(SlotStep.Post, slot, 0, cancellation);
        }

        return slot;
    }

    public Task SetStrategyAsync(StrategySettings settings, bool afresh, CancellationToken cancellation)
    {
        _journal.SetStrategy(settings, afresh);
        return Task.CompletedTask;
    }

    public Task<Signature> SignTermsAsync(Hash structHash, CancellationToken cancellation) =>
        Task.FromResult(_member.Sign(new Terms(structHash)).Signature);

    public Task<bool> OfferReserveAsync(Slot slot, int buyer, Price price, CancellationToken cancellation) =>
        Reserves.OfferAsync(slot, buyer, price, cancellation);

    public Task<bool> CallReserveAsync(ReserveCallMessage message, CancellationToken cancellation) =>
        Reserves.CallAsync(message, cancellation);

    public Task<TurnReport> DealAsync(Turn turn, long block, CancellationToken cancellation)
    {
        RequireDriven();
        return Tenders.TakeAsync(turn, block, cancellation);
    }

    public async Task<StepResult> TakeStepAsync(StepRequest request, CancellationToken cancellation)
    {
        RequireDriven();
        await _member.Follower.ReachAsync(request.Block, cancellation);
        var (transactions, gas) = _member.Spent;
        var done = await TakeAsync(request.Step, request.Slot, request.Turn, cancellation);
        return new StepResult(done, _member.Spent.Transactions - transactions, _member.Spent.Gas - gas);
    }

    public async ValueTask DisposeAsync()
    {
        await Clearer.DisposeAsync();
        await ((_site as IAsyncDisposable)?.DisposeAsync() ?? ValueTask.CompletedTask);
        (_site as IDisposable)?.Dispose();
        try
        {
            _journal.Flush();
        }
        catch (StoreException error)
        {
            // Only what the chain can tell again was unsaved.
            _member.Log.DutyFailed("Saving", error.Message);
        }
    }

    internal Task PublishAsync(string url, CancellationToken cancellation) => _member.Entry.Url == url
        ? Task.CompletedTask
        : _member.SendAsync([_member.Contracts.Registry.SetUrl(Participant, url)], cancellation);

    internal async Task<bool> TakeAsync(SlotStep step, Slot slot, int turn, CancellationToken cancellation)
    {
        using var span = NodeTelemetry.Begin(step.ToString(), Participant, slot);
        return await TakeUntracedAsync(step, slot, turn, cancellation);
    }

    internal Task<bool> TakeUntracedAsync(SlotStep step, Slot slot, int turn, CancellationToken cancellation) =>
        step switch
        {
            SlotStep.Prepare => Trader.ExerciseAsync(slot, cancellation),
            SlotStep.Bid => Trader.BidAsync(slot, turn, cancellation),
            SlotStep.Post => Trader.PostAsync(slot, turn, cancellation),
            SlotStep.Clear => Clearer.ClearAsync(slot, cancellation),
            SlotStep.Learn => Trader.LearnAsync(slot, cancellation),
            SlotStep.Report => Reporter.ReportAsync(slot, turn, cancellation),
            SlotStep.Settle => Clearer.SettleAsync(slot, cancellation),
            SlotStep.SettleAlone => Reporter.SettleAloneAsync(slot, cancellation),
            SlotStep.Correct => _corrector.CorrectAsync(cancellation),
            SlotStep.Lodge => Calls.LodgeAsync(slot, cancellation),
            SlotStep.Collect => Calls.CollectAsync(lastNonce: turn, cancellation),
            SlotStep.Share => new Sharer(Follower, _member.SendAsync).ShareAsync(slot, cancellation),
            SlotStep.Withdraw => WithdrawAsync(cancellation),
            _ => throw new ArgumentOutOfRangeException(nameof(step)),
        };

    private void RequireDriven()
    {
        if (_member.Options.Clock != NodeClock.Driven)
        {
            throw new RefusedException("This node follows the chain's time by itself, and takes no steps on request.");
        }
    }

    private async Task<bool> WithdrawAsync(CancellationToken cancellation)
    {
        try
        {
            if (_member.Market.Claimants.Contains(Participant))
            {
                await _member.SendAsync([_member.Contracts.Exchange.ClaimWithdrawal(Participant)], cancellation);
            }
        }
        catch (RevertedException error) when (error.Is<NothingToWithdrawError>())
        {
            // The owner's wallet was quicker.
        }

        return true;
    }

    private readonly record struct Terms(Hash Hash) : IMessage
    {
        public Hash StructHash() => Hash;
    }
}
