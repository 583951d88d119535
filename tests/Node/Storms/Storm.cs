using System.Collections.Concurrent;
using Exchange.Bindings;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Transactions;

namespace Exchange.Tests.Node.Storms;

/// <summary>
/// Five real nodes on a real chain, under the faults that a seed draws. Block time moves a clearer's turn at each tick,
/// and the nodes then do the duties of their own clocks one at a time, in an order that the seed draws too.
/// </summary>
internal sealed class Storm : IAsyncDisposable
{
    public const int Members = 5;
    public const int Clearers = 3;
    public const int TicksPerSlot = 8;

    /// <summary>Long enough for the last fault to end, and for a node that lost its database to sit out.</summary>
    private const int CalmSlots = 5;
    private const int FaultsPerSlot = 4;
    private const int Turn = TestMarket.SlotLength / TicksPerSlot;

    private readonly Scratch _scratch = new();
    private readonly TestChain _chain;
    private readonly Random _random;
    private readonly List<Fault> _plan;
    private readonly int _stormTicks;
    private readonly ConcurrentQueue<Fault> _lasting = [];
    private (string Snapshot, int Until)? _fork;
    private StormNode? _held;

    private Storm(TestChain chain, TestMarket market, int seed, int slots)
    {
        (_chain, Market, _random, _stormTicks) = (chain, market, new Random(seed), slots * TicksPerSlot);
        _plan = [.. Enumerable.Range(0, slots * FaultsPerSlot).Select(_ => Fault.Draw(_random, _stormTicks))];
        Nodes = [.. Enumerable.Range(0, Members).Select(n => new StormNode(this, n, _scratch.PathOf($"{n}.db")))];
        Wires = new Wires(this, chain.Client);
    }

    public TestMarket Market { get; }

    public MarketContracts Contracts => Market.Contracts;

    public StormNode[] Nodes { get; }

    public Wires Wires { get; }

    public Channels Channels { get; } = new();

    public Witness Witness { get; } = new();

    public ConcurrentQueue<Fault> Struck { get; } = [];

    public ConcurrentQueue<string> Story { get; } = [];

    /// <summary>Slot n is bid for from tick 8n, has its gate at 8n + 4, begins at 8n + 8 and ends at 8n + 16.</summary>
    public int Tick { get; private set; } = -1;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>Deploys a market with the schedule of <c>wallet operator deploy</c>, and a forward.</summary>
    public static async Task<Storm> PrepareAsync(TestChain chain, int seed, int slots)
    {
        const int Length = TestMarket.SlotLength;
        var market = await TestMarket.DeployAsync(
            chain.Chain,
            Enumerable.Range(0, Members)
                .Select(n => new Participant($"home-{n}", n % 2) { DefaultReading = new(5000) }),
            plan => plan with
            {
                Clearers = [.. Enumerable.Range(0, Clearers)],
                Schedule =
                    new Schedule(plan.Schedule.Origin + Length, Length, -Length / 2, Turn, Length / 2, 24 * Length),
            });
        await chain.Chain.FundAsync(
            Enumerable.Range(0, Members).Select(n => TestMarket.Owner(n).Address), Cancellation);
        await market.RecordAsync(
            new Agreement(AgreementKind.Forward, 4, 3, new Slot(1), 3, [new(300)], IndexedPrice.Fixed(new(150_000))));
        var storm = new Storm(chain, market, seed, slots);
        await storm.Wires.StartAsync();
        return storm;
    }

    /// <summary>
    /// Plays the faults, and then calm slots. It ends when the last slot that is over has had its time.
    /// </summary>
    public async Task BlowAsync()
    {
        while (Tick < _stormTicks + (CalmSlots * TicksPerSlot) - 1)
        {
            await PassAsync();
            if (Wires.Failure is { } failure)
            {
                throw new InvalidOperationException("A call to the chain failed in the test's relay.", failure);
            }
        }
    }

    public void Note(string news) => Story.Enqueue($"tick {Tick}: {news}");

    public Fault Strike(Fault fault)
    {
        Note($"FAULT {fault}");
        Struck.Enqueue(fault);
        Witness.Disturb(fault.Node, Tick, 2);
        return fault;
    }

    public bool Suffers(int node, FaultKind kind) =>
        Lasting(kind).Any(fault => kind == FaultKind.RpcOutage ? fault.Covers(node) : fault.Node == node);

    public bool AreApart(int one, int other) =>
        Lasting(FaultKind.Partition).Any(fault => fault.Covers(one) != fault.Covers(other));

    /// <summary>One node at a time can be frozen.</summary>
    public bool TryHold(StormNode node) => Interlocked.CompareExchange(ref _held, node, null) is null;

    public async Task PassWithoutHeldAsync()
    {
        await PassAsync();
        _held = null;
    }

    public async ValueTask DisposeAsync()
    {
        Channels.Dispose();
        foreach (var node in Nodes)
        {
            await node.DisposeAsync();
        }

        await Wires.DisposeAsync();
        _scratch.Dispose();
    }

    private IEnumerable<Fault> Lasting(FaultKind kind) =>
        _lasting.Where(fault => fault.Kind == kind && Tick < fault.Tick + fault.Ticks);

    private async Task PassAsync()
    {
        Tick++;
        await MoveChainAsync();
        foreach (var fault in _plan.Where(fault => fault.Tick == Tick))
        {
            await BeginAsync(fault);
        }

        if (Tick == _stormTicks)
        {
            Array.ForEach(Nodes, node => node.Disarm());
        }

        await Wires.DeliverLateAsync();
        var order = Nodes.Where(node => node != _held).ToArray();
        _random.Shuffle(order);
        foreach (var node in order)
        {
            await node.WorkAsync(_random);
            await ActAsOwnerAsync(node);
        }
    }

    private async Task MoveChainAsync()
    {
        var height = await _chain.Client.BlockNumberAsync(Cancellation);
        if (_fork is var (snapshot, until) && Tick >= until)
        {
            await _chain.ControlAsync("evm_revert", snapshot);
            _fork = null;
        }

        await _chain.Chain.AdvanceToAsync(Contracts.Schedule.Start(new Slot(-1)) + (Tick * Turn), Cancellation);

        // The branch that wins is the longer one.
        while (await _chain.Client.BlockNumberAsync(Cancellation) <= height)
        {
            await _chain.ControlAsync("evm_mine");
        }
    }

    private async Task BeginAsync(Fault fault)
    {
        if (fault.At != Point.Rest)
        {
            Nodes[fault.Node].Arm(fault);
        }
        else if (fault.Kind is FaultKind.Kill or FaultKind.LoseDatabase or FaultKind.DamageDatabase)
        {
            Nodes[fault.Node].Kill(Strike(fault));
        }
        else if (fault.Kind != FaultKind.Reorganisation || _fork is null)
        {
            _lasting.Enqueue(Strike(fault));
            var isShared = fault.Kind is FaultKind.RpcOutage or FaultKind.Partition;
            foreach (var node in Enumerable.Range(0, Members))
            {
                var isHit = fault.Kind == FaultKind.Reorganisation
                    || (isShared ? fault.Covers(node) : node == fault.Node);
                Witness.Disturb(node, Tick, isHit ? fault.Ticks : 0);
            }

            if (fault.Kind == FaultKind.Reorganisation)
            {
                var snapshot = await _chain.Client.RequestAsync("evm_snapshot", [], Cancellation);
                _fork = (snapshot.GetString()!, Tick + fault.Ticks);
            }
        }
    }

    /// <summary>
    /// Now and then an owner revises its order, or asks for money from a wallet that shares its nonces.
    /// </summary>
    private async Task ActAsOwnerAsync(StormNode node)
    {
        var (choice, amount) = (_random.Next(40), _random.Next(100, 900));
        if (Tick < _stormTicks && choice < 2 && node.IsUp)
        {
            var order = Curve.Of([choice == 0 ? TestMarket.Buy(amount, 0.25m) : TestMarket.Sell(amount, 0.10m)]);
            await node.TryAsync("Revising", token => node.Host!.Prosumer.PlaceOrderAsync(order, token));
        }
        else if (Tick < _stormTicks && choice == 2)
        {
            var wallet = new TransactionSender(_chain.Client, TestMarket.Owner(node.Number), SenderOptions.Local);
            var request = Contracts.Exchange.RequestWithdrawal(node.Number, Money.FromAmount(amount / 100m));
            await node.TryAsync("Asking for money", token => wallet.SendAsync(request, token));
        }
    }
}
