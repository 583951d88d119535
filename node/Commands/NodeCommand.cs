using System.CommandLine;
using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Configuration;
using Exchange.Node.Meters;
using Exchange.Node.Telemetry;
using Exchange.Node.Transport;
using Microsoft.Extensions.Logging;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Node.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class NodeCommand
{
    /// <summary>What a node prints on standard output, followed by its address, once it serves.</summary>
    public const string Ready = "Ready at ";

    public static Command Create()
    {
        var config = Text(
            "--config", "FILE", "The node's YAML file: its chain, key, port, site and strategy.", required: true);
        const string Example = "Example: exchange node start --config home.yaml";
        var start = new Command("start", $"Run one node until Ctrl+C. {Example}") { config };
        start.SetAction((request, cancellation) => StartAsync(request.GetRequiredValue(config), cancellation));
        return new Command("node", $"Run one member's node by itself. {Example}") { start, MeterCommand.Create() };
    }

    private static async Task StartAsync(string file, CancellationToken cancellation)
    {
        var config = NodeConfig.Load(file);
        var owner = config.Options.Owner.Address;
        using var logging = LoggerFactory.Create(builder => LogAsJson(builder, config.LogLevel));
        using var telemetry = config.Telemetry is { } collector ? new TelemetryExport(collector, $"{owner}") : null;
        using var chain = new ChainClient(config.Rpc, TimeSpan.FromSeconds(5)) { Archive = config.Archive };
        using var channels = new Channels();
        var options = config.Options with { Log = logging.CreateLogger(NodeTelemetry.Name) };
        foreach (var warning in config.Warnings)
        {
            options.Log.ConfigWarning(warning);
        }

        var contracts = await MarketContracts.ConnectAsync(chain, config.Exchange, cancellation);
        var follower = await Follower.StartAsync(contracts, cancellation);
        if (config.Meter is var (meter, key))
        {
            var (counts, log) = (Path.ChangeExtension(options.Database, "meter.json"), options.Log);
            options = options with { Site = number => MeteredSite.Start(meter, key, counts, number, follower, log) };
        }

        await using (var host = await NodeHost.StartAsync(options, follower.Market.Find(owner)?.Url, cancellation))
        {
            await host.JoinAsync(follower, channels, cancellation);
            Console.Out.WriteLine(Ready + host.Url);
            var work = options.Clock == NodeClock.Own
                ? host.Prosumer.RunAsync(cancellation)
                : Task.Delay(Timeout.Infinite, cancellation);
            try
            {
                await work;
            }
            catch (OperationCanceledException)
            {
                // Being told to stop is the ordinary way for a node to end.
            }
        }

        options.Log.Stopped();
    }

    private static void LogAsJson(ILoggingBuilder builder, LogLevel level) => builder
        .SetMinimumLevel(level)
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("yyyy-MM-ddTHH:mm:ss.fffZ", true));
}
