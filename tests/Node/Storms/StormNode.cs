using Exchange.Bindings;
using Exchange.Node;
using Exchange.Node.Chain;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Transactions;
using Grpc.Core;

namespace Exchange.Tests.Node.Storms;

/// <summary>One member's machine: a real node with its own view of the chain, its disk, and what ails them.</summary>
internal sealed class StormNode(Storm storm, int number, string database) : IAsyncDisposable
{
    private readonly List<Fault> _armed = [];
    private FaultyDisk _disk = new();
    private ChainClient? _chain;
    private Fault? _death;
    private Fault? _deathAtWrite;
    private int _downUntil;

    public int Number => number;

    public StormSite Site { get; } = new(number, storm.Contracts.Domain);

    public ListLog Log { get; } = new();

    public NodeHost? Host { get; private set; }

    public bool IsDead => _death is not null || (_deathAtWrite is not null && _disk.WritesLeft == 0);

    public bool IsUp => Host is not null && !IsDead;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Arm(Fault fault)
    {
        if (fault.At != Point.DiskWrite)
        {
            _armed.Add(fault);
        }
        else if (IsUp && _disk.WritesLeft > 0)
        {
            (_deathAtWrite, _disk.WritesLeft) = (fault, fault.Skip);
        }
    }

    public void Disarm()
    {
        _armed.Clear();
        if (!IsDead)
        {
            (_deathAtWrite, _disk.WritesLeft) = (null, int.MaxValue);
        }
    }

    /// <summary>The fault that strikes at this point, if one is due.</summary>
    public Fault? Pass(Point point)
    {
        lock (_armed)
        {
            var index = _armed.FindIndex(fault => fault.At == point);
            if (index < 0)
            {
                return null;
            }

            var fault = _armed[index] = _armed[index] with { Skip = _armed[index].Skip - 1 };
            return fault.Skip < 0 && _armed.Remove(fault) ? fault : null;
        }
    }

    public void Kill(Fault fault) => (_death, _disk.WritesLeft) = (fault, 0);

    /// <summary>Starts it if it is down and may come back, and has it do each of its duties once.</summary>
    public async Task WorkAsync(Random random)
    {
        await BuryAsync();
        if (_deathAtWrite is null)
        {
            _disk.WritesLeft = storm.Suffers(number, FaultKind.FullDisk) ? 0 : int.MaxValue;
        }

        if (Host is null && storm.Tick >= _downUntil && !await TryAsync("Starting", StartAsync))
        {
            await DisposeAsync();
        }

        if (Host?.Prosumer is { } node)
        {
            if (!storm.Suffers(number, FaultKind.Lag))
            {
                await TryAsync("Following", node.Follower.SyncAsync);
            }

            var duties = node.Clock.Duties[1..];
            random.Shuffle(duties);
            foreach (var (name, work) in duties.TakeWhile(_ => !IsDead))
            {
                await TryAsync(name, work);
            }
        }

        if (!IsUp)
        {
            storm.Witness.Disturb(number, storm.Tick, 1);
        }

        await BuryAsync();
    }

    /// <summary>
    /// The errors that a node logs and outlives are caught. Any other would end it, and ends the test.
    /// </summary>
    public async Task<bool> TryAsync(string name, Func<CancellationToken, Task> work)
    {
        try
        {
            await work(Cancellation);
            return true;
        }
        catch (Exception error) when (error is RefusedException or RpcException)
        {
            storm.Note($"node {number}: {name} failed: {error.Message}");
            return false;
        }
        finally
        {
            while (Log.Lines.TryDequeue(out var line))
            {
                storm.Note($"node {number}: {line}");
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (Host?.DisposeAsync() ?? ValueTask.CompletedTask);
        _chain?.Dispose();
        (Host, _chain) = (null, null);
    }

    private async Task StartAsync(CancellationToken cancellation)
    {
        _chain = new ChainClient(storm.Wires.RpcOf(number), patience: TimeSpan.Zero);
        var contracts = await MarketContracts.ConnectAsync(_chain, storm.Contracts.Exchange.Address, cancellation);
        var follower = await Follower.StartAsync(contracts, cancellation);
        var options = new NodeOptions(TestMarket.Owner(number), database)
        {
            Site = _ => Site,
            Tap = storm.Wires.TapAsync,
            OpenFile = _disk.Open,
            Log = Log,
            Sending = SenderOptions.Local with
            {
                EstimateGas = number % 2 == 0,
                CheckAfter = TimeSpan.FromMilliseconds(20),
                GiveUpAfter = TimeSpan.FromMinutes(1),
            },
        };
        Host = await NodeHost.StartAsync(options, follower.Market.MemberAt(number)!.Url, cancellation);
        await Host.JoinAsync(follower, storm.Channels, cancellation);
    }

    private async Task BuryAsync()
    {
        if (!IsDead)
        {
            return;
        }

        var cause = _death ?? storm.Strike(_deathAtWrite!);
        await DisposeAsync();
        (_death, _deathAtWrite, _disk) = (null, null, new FaultyDisk());
        _downUntil = storm.Tick + cause.Ticks - 1;
        if (cause.Kind is FaultKind.LoseDatabase or FaultKind.DamageDatabase)
        {
            File.Delete(database.Replace(".db", "-log.db", StringComparison.Ordinal));
            File.Delete(database);
            if (cause.Kind == FaultKind.DamageDatabase)
            {
                await File.WriteAllTextAsync(database, new string('x', 20_000), Cancellation);
            }

            Site.PassedOn.Clear();
            storm.Witness.SitsOut(number, storm.Tick);
        }
    }
}
