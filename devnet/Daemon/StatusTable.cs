using System.Globalization;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Daemon;

/// <summary>A devnet's status, for people.</summary>
internal static class StatusTable
{
    public static void PrintFacts(DevnetStatus status) => Tables.Facts(
        ("Scenario", status.Name),
        ("Clock", Clock(status)),
        ("Nodes", $"{status.Nodes.Count(node => node.Healthy):N0} of {status.Nodes.Count:N0} healthy"),
        ("Dashboard", status.Dashboard),
        ("RPC", $"{status.Rpc} (chain {status.ChainId})"),
        ("Exchange", status.Exchange),
        ("Token", status.Token));

    public static void PrintNodes(DevnetStatus status) => Tables.Rows(
        ["Node", "Address", "URL", ">Process", "Health"],
        status.Nodes.Select(node => new[]
        {
            node.Name, node.Address, node.Url, $"{node.Pid}",
            node.Healthy ? "healthy" : node.Pid is null ? "down" : "unwell",
        }));

    public static string Clock(DevnetStatus status) =>
        $"{(status.Paused ? "Paused" : $"Running at {status.Speed:#,0.###} times real time")} "
        + $"before {NextSlot(status)}; "
        + $"{status.SlotsSettled:N0} of {Names.Count(status.Slots, "slot")} settled.";

    public static string NextSlot(DevnetStatus status)
    {
        var time = status.Time.ToString(
            status.Time.Second == 0 ? "yyyy-MM-dd HH:mm" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
        return $"slot {status.SlotsSettled} ({time})";
    }
}
