using Exchange.Node;
using Exchange.Rules;

namespace Exchange.Devnet.ChainMarket;

/// <summary>How to run a <see cref="NodeMarket"/>. The defaults suit one that lasts as long as a command.</summary>
internal sealed record NodeMarketOptions
{
    /// <summary>
    /// Where keys, databases and the deployment stay, in the layout that <c>wallet</c> reads. A folder that holds a
    /// deployment is resumed. With none, a temporary folder is used and removed.
    /// </summary>
    public string? Folder { get; init; }

    /// <summary>Whether each node gets a process of its own, and reaches its site over gRPC.</summary>
    public bool Processes { get; init; }

    /// <summary>What each participant holds outside the exchange, to deposit later.</summary>
    public Money Tokens { get; init; }

    /// <summary>
    /// On a chain with its own clock, the seconds allowed for a round of transactions; by default measured.
    /// </summary>
    public int? Pace { get; init; }

    /// <summary>On such a chain, how many agreements the nodes get time to record before each gate.</summary>
    public int Agreements { get; init; }

    /// <summary>
    /// Changes a participant's options before its node starts in this process: for a tap, services or a log.
    /// </summary>
    public Func<int, NodeOptions, NodeOptions>? Adjust { get; init; }

    /// <summary>The scenario's name, for <c>wallet</c>.</summary>
    public string? Name { get; init; }

    /// <summary>When slot 0 begins on the scenario's calendar, for <c>wallet</c>.</summary>
    public DateTimeOffset? Start { get; init; }

    public string Timezone { get; init; } = "UTC";
}
