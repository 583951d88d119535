using System.Text.Json;
using Exchange.Devnet.Chains;
using Exchange.Wallet.Files;

namespace Exchange.Devnet.Daemon;

/// <summary>The content of <c>devnet.json</c>.</summary>
/// <param name="Format">The version of this layout.</param>
/// <param name="Scenario">What it plays.</param>
/// <param name="Hosting">Where its parts ran last.</param>
/// <param name="Pace">Its clock.</param>
/// <param name="Checkpoint">Its last saved slot; null until it has been up once.</param>
internal sealed record SavedDevnet(
    int Format, FrozenScenario Scenario, Hosting Hosting, Pace Pace, Checkpoint? Checkpoint)
{
    public const int CurrentFormat = 1;
}

/// <param name="Chain">The chain that it starts; null if it uses one that runs by itself.</param>
/// <param name="Processes">Whether each node has a process.</param>
/// <param name="DashboardPort">The port to try first.</param>
internal sealed record Hosting(ChainKind? Chain, bool Processes, int DashboardPort = 0);

/// <summary>The world between two slots, and which saved chain goes with it.</summary>
/// <param name="SlotsSettled">Where it stands.</param>
/// <param name="Deployment">The market on that chain.</param>
/// <param name="ChainSha256">Of <c>chain.json</c>; null for a chain that runs by itself.</param>
/// <param name="WorldSha256">Of the world, written without spaces.</param>
/// <param name="World">Devices, totals, and whatever was set or injected.</param>
internal sealed record Checkpoint(
    int SlotsSettled, Deployment Deployment, string? ChainSha256, string WorldSha256, JsonElement World);
