using System.Diagnostics;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;

namespace Exchange.Benchmarks;

internal sealed class SimulateBenchmark : Benchmark
{
    private const int Homes = 1000;
    private const int SlotsPerDay = 96;
    private const int Days = 365;
    private const int SampleDays = 60;

    private const string Town = """
        slot: 15m
        duration: 365d
        location: {latitude: 52.5, longitude: 13.4}
        tariff: {import: 0.30, export: 0.08}
        participants:
          - {name: flat, count: 500, devices: [{type: load, profile: home, annual_kwh: 3000}]}
          - name: house
            count: 500
            devices: [{type: load, profile: home, annual_kwh: 4500}, {type: pv, kw: 6}, {type: battery}]
        """;

    private const string Charges = """
        tariff={import: 0.18, export: 0.08, vat: 0.20, charges: [
          {name: network, per_kwh: {"07:00": 0.08, "22:00": 0.05}, peers: 0.03}, {name: levy, per_kwh: 0.02},
          {name: incentive, peers: -0.11, vat: false}, {name: capacity, per_kw_month: 4}]}
        """;

    public override string Description => "1,000 homes, half with PV and a battery, for a year of quarter-hours";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-");
        try
        {
            var path = Path.Combine(folder.FullName, "town.yaml");
            await File.WriteAllTextAsync(path, Town, cancellation);
            var year = await ToolRun.MeasureAsync(["simulate", path, "--json"], cancellation);
            ReportAtLeast(
                "participant-slots, whole process", Homes * SlotsPerDay * Days / year.Seconds / 1e6, "million/s", 3);
            ReportAtMost("peak memory", year.PeakMebibytes, "MiB", 500);
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        var source = ScenarioSource.FromText(Town, "");
        var alone = await SampleAsync(source, threads: 1, cancellation);
        var shared = await SampleAsync(source, new SimulationOptions().Threads, cancellation);
        ReportBeside("the loop alone, all cores", shared.Rate, "million/s", "one core", alone.Rate);
        ReportAtMost("allocated in a slot", alone.BytesPerSlot, "bytes", 0);

        var charged = await SampleAsync(source.With(Charges), shared.Threads, cancellation);
        ReportAtMost("with four charges and VAT", shared.Rate / charged.Rate, "times as long", 1.5);

        var selling = source.With("participants.house.devices.battery.sell_above=0.65");
        Report(
            "with batteries that sell", (await SampleAsync(selling, shared.Threads, cancellation)).Rate, "million/s");
        var island = source.With("events=[{type: outage}]");
        Report("as an island", (await SampleAsync(island, shared.Threads, cancellation)).Rate, "million/s");
    }

    /// <summary>Times some days in spring, after as many to warm up.</summary>
    private static async Task<(double Rate, long BytesPerSlot, int Threads)> SampleAsync(
        ScenarioSource source, int threads, CancellationToken cancellation)
    {
        const int Slots = SampleDays * SlotsPerDay;
        var scenario = source.Load();
        var simulation = new Simulation(
            scenario, new LocalMarket(scenario.Market), new SimulationOptions { Threads = threads });
        var (started, allocated) = (0L, 0L);
        for (var slot = 0; slot < 2 * Slots; slot++)
        {
            if (slot == Slots)
            {
                (started, allocated) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
            }

            await simulation.StepAsync(cancellation);
        }

        var rate = Homes * Slots / Stopwatch.GetElapsedTime(started).TotalSeconds / 1e6;
        return (rate, (GC.GetAllocatedBytesForCurrentThread() - allocated) / Slots, threads);
    }
}
