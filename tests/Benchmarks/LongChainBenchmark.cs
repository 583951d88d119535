using System.Diagnostics;
using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Files;

namespace Exchange.Benchmarks;

internal sealed class LongChainBenchmark : Benchmark
{
    private const int Slots = 2000;

    /// <summary>By then Anvil holds as many blocks as it ever will.</summary>
    private const int WarmSlots = 500;

    public override string Description => "Anvil's memory, saving and the audit, over 2,000 slots of 20 nodes.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var scenario = ScenarioSource.FromText(
            $$"""
            slot: 1h
            duration: {{Slots}}h
            participants:
              - {name: home, count: 10, devices: [{type: load, kw: [0.4, 1.1, 0.7]}]}
              - {name: farm, count: 10, devices: [{type: generator, kw: [0.9, 0.5]}]}
            """,
            "").Load();
        var folder = new ExchangeFolder(Directory.CreateTempSubdirectory("exchange-benchmark-").FullName);
        try
        {
            await using var chain = await LocalChain.StartAsync(new() { StateFile = folder.ChainFile }, cancellation);
            await using var market = await NodeMarket.StartAsync(
                scenario.Market, chain, new() { Folder = folder.Root }, cancellation);
            var simulation = new Simulation(scenario, market, []);
            double warm = 0;
            for (var slot = 0; slot < Slots; slot++)
            {
                warm = slot == WarmSlots ? ToolRun.PeakMebibytesOf(chain.ProcessId) : warm;
                await simulation.StepAsync(cancellation);
            }

            var peak = ToolRun.PeakMebibytesOf(chain.ProcessId);
            Report("Anvil's memory", peak, "MiB");
            Report("Its growth for each further slot", (peak - warm) * 1024 / (Slots - WarmSlots), "KiB");
            Report(
                "The archive's growth for each slot",
                new FileInfo(chain.Client.Archive!.File).Length / 1024.0 / Slots,
                "KiB");

            var saving = Stopwatch.StartNew();
            await chain.SaveAsync(folder.ChainFile, cancellation);
            Report("Saving the chain", saving.Elapsed.TotalSeconds, "s");

            var audit = await ToolRun.MeasureAsync(["audit", "--dir", folder.Root, "--json"], cancellation);
            Report("exchange audit", audit.Seconds, "s", $"{audit.PeakMebibytes:N0} MiB");
            var statement = await ToolRun.MeasureAsync(
                ["wallet", "statement", "--csv", "--as", "home-1", "--dir", folder.Root], cancellation);
            Report("exchange wallet statement", statement.Seconds, "s");
        }
        finally
        {
            Directory.Delete(folder.Root, recursive: true);
        }
    }
}
