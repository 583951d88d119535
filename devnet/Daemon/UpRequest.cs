using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Simulator.Scenarios;

namespace Exchange.Devnet.Daemon;

/// <summary>What <c>devnet up</c> was given. Null stands for what the folder holds, or else the default.</summary>
internal sealed record UpRequest
{
    /// <summary>The scenario or the default example, with <see cref="Sets"/>.</summary>
    public required ScenarioSource Source { get; init; }

    public bool NamesScenario { get; init; }

    public string[] Sets { get; init; } = [];

    public int? Nodes { get; init; }

    public double? Speed { get; init; }

    public bool PastEnd { get; init; }

    public bool? Processes { get; init; }

    public ChainKind? Chain { get; init; }

    public Uri? Rpc { get; init; }

    public int? Port { get; init; }

    public int? DashboardPort { get; init; }

    public NodeMarketOptions Market { get; init; } = new();
}
