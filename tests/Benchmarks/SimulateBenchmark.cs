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
    private const int Weeks = 24;
    private const string Sharing = "sharing.key=cascade";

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

        var town = ScenarioSource.FromText(Town, "");
        var (oneCore, plain) = (new Variant(town, threads: 1), new Variant(town));
        var (charged, shared) = (new Variant(town.With(Charges)), new Variant(town.With([Charges, Sharing])));
        var selling = new Variant(town.With("participants.house.devices.battery.sell_above=0.65"));
        var island = new Variant(town.With("events=[{type: outage}]"));

        // The variants take turns, so that other work on the machine slows them alike.
        for (var week = 0; week < Weeks; week++)
        {
            foreach (var variant in new[] { oneCore, plain, charged, shared, selling, island })
            {
                await variant.PlayWeekAsync(cancellation);
            }
        }

        ReportBeside("the loop alone, all cores", plain.Rate, "million/s", "one core", oneCore.Rate);
        ReportAtMost("allocated in a slot", oneCore.BytesPerSlot, "bytes", 0);
        ReportAtMost("with four charges and VAT", plain.Rate / charged.Rate, "times as long", 1.5);
        ReportAtMost("with those and cascading sharing", plain.Rate / shared.Rate, "times as long", 1.5);
        Report("with batteries that sell", selling.Rate, "million/s");
        Report("as an island", island.Rate, "million/s");
    }

    /// <summary>A simulation that is timed week by week, from spring on.</summary>
    private sealed class Variant
    {
        private const int WarmUpWeeks = 8;
        private const int SlotsPerWeek = 7 * SlotsPerDay;

        private readonly Simulation _simulation;
        private readonly List<(double Seconds, long Allocated)> _weeks = [];

        public Variant(ScenarioSource source, int? threads = null)
        {
            var (scenario, options) = (source.Load(), new SimulationOptions());
            _simulation = new Simulation(
                scenario, new LocalMarket(scenario.Market), options with { Threads = threads ?? options.Threads });
        }

        /// <summary>In millions of participant-slots a second.</summary>
        public double Rate => Homes * SlotsPerWeek / _weeks.Skip(WarmUpWeeks).Average(week => week.Seconds) / 1e6;

        public long BytesPerSlot => (long)_weeks.Skip(WarmUpWeeks).Average(week => week.Allocated) / SlotsPerWeek;

        public async Task PlayWeekAsync(CancellationToken cancellation)
        {
            var (started, before) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
            for (var slot = 0; slot < SlotsPerWeek; slot++)
            {
                await _simulation.StepAsync(cancellation);
            }

            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            _weeks.Add((Stopwatch.GetElapsedTime(started).TotalSeconds, allocated));
        }
    }
}
