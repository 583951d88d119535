using System.Text.Json.Serialization;
using Exchange.Bindings;

namespace Exchange.Wallet.Files;

/// <summary>Where a market is, and what its slots mean to people. The rest is read from the chain.</summary>
/// <param name="Rpc">The chain's JSON-RPC address.</param>
/// <param name="ChainId">The chain that it was deployed on; 0 if that is not known.</param>
/// <param name="Exchange">The exchange contract, which names the others.</param>
public sealed record Deployment(Uri Rpc, long ChainId, Address Exchange)
{
    public const int CurrentFormat = 1;

    public int Format { get; init; } = CurrentFormat;

    /// <summary>The scenario's name.</summary>
    public string? Name { get; init; }

    /// <summary>The currency's code, which is also the token's symbol.</summary>
    public string? Currency { get; init; }

    /// <summary>When slot 0 begins on the scenario's calendar; null if that is the chain's own clock.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>The IANA time zone in which times are shown and dates are read.</summary>
    public string Timezone { get; init; } = "UTC";

    /// <summary>The exchange of version 1 that this market replaces, if any.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal Address? Replaces { get; init; }

    /// <summary>The old logs that a devnet keeps in the same folder.</summary>
    [JsonIgnore]
    public LogArchive? Archive { get; init; }

    /// <summary>The market of <see cref="Replaces"/>, which has the same chain and calendar.</summary>
    internal Deployment Replaced() => this with { Exchange = Replaces!.Value, Replaces = null };
}
