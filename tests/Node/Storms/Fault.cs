namespace Exchange.Tests.Node.Storms;

internal enum FaultKind
{
    /// <summary>Nothing more leaves the node or reaches its disk, and it is started again later.</summary>
    Kill,

    /// <summary>The same, just after the other end has acted on a call.</summary>
    KillAfter,
    LoseDatabase,
    DamageDatabase,
    FullDisk,
    LoseCall,
    LoseAnswer,
    Duplicate,

    /// <summary>The caller gives up, and the call arrives some ticks later all the same.</summary>
    Delay,

    /// <summary>The node freezes in the middle of a call while a tick passes for everyone else.</summary>
    Stall,

    /// <summary>The chain's server takes a transaction and forgets it.</summary>
    DropTransaction,
    Partition,
    RpcOutage,

    /// <summary>The node acts on an old view of the chain, and so on an old time.</summary>
    Lag,

    /// <summary>The blocks of some ticks are replaced by empty ones.</summary>
    Reorganisation,
}

/// <summary>Where in a node's work a fault can strike.</summary>
internal enum Point
{
    /// <summary>Between two ticks.</summary>
    Rest,
    ChainRead,
    Transaction,
    Message,
    DiskWrite,
}

/// <summary>From its tick on, it lets <paramref name="Skip"/> points pass and strikes at the next.</summary>
/// <param name="Tick">When it is armed.</param>
/// <param name="Kind">What happens.</param>
/// <param name="Node">To whom.</param>
/// <param name="At">At what kind of point.</param>
/// <param name="Skip">How many of those pass first.</param>
/// <param name="Ticks">How long it lasts.</param>
/// <param name="Others">A bit for each further node on its side of a partition, or in its outage.</param>
internal sealed record Fault(int Tick, FaultKind Kind, int Node, Point At, int Skip, int Ticks, int Others)
{
    private static readonly FaultKind[] s_kinds = [.. Enum.GetValues<FaultKind>(), FaultKind.Kill, FaultKind.Stall];

    public static Fault Draw(Random random, int ticks)
    {
        var kind = s_kinds[random.Next(s_kinds.Length)];
        Point[] points = kind switch
        {
            FaultKind.Kill => Enum.GetValues<Point>(),
            FaultKind.KillAfter or FaultKind.Duplicate or FaultKind.Delay => [Point.Transaction, Point.Message],
            FaultKind.LoseCall or FaultKind.LoseAnswer or FaultKind.Stall =>
                [Point.ChainRead, Point.Transaction, Point.Message],
            FaultKind.DropTransaction => [Point.Transaction],
            _ => [Point.Rest],
        };
        var at = points[random.Next(points.Length)];

        // Few transactions come from anyone but a clearer.
        var node = random.Next(at == Point.Transaction ? Storm.Clearers : Storm.Members);
        var skip = random.Next(at switch { Point.DiskWrite => 16, Point.ChainRead => 6, _ => 2 });
        var length = 1 + random.Next(kind == FaultKind.Reorganisation ? 3 : 6);
        return new Fault(random.Next(ticks), kind, node, at, skip, length, random.Next(1 << Storm.Members));
    }

    public bool Covers(int node) => node == Node || ((Others >> node) & 1) == 1;

    public override string ToString() => $"{Kind} of node {Node} at {At}, for {Ticks} ticks";
}
