namespace Exchange.Benchmarks;

internal sealed class DevicesBenchmark : Benchmark
{
    private const string Homes = """
        timezone: Pacific/Honolulu
        start: 2026-07-01T00:00
        duration: 1d
        slot: 1m
        step: 1s
        tariff: {import: {"00:00": 0.495, "09:00": 0.305, "17:00": 0.573, "21:00": 0.495}, export: 0.10}
        participants:
          - name: home
            count: 100
            devices:
              - {type: load, profile: home}
              - {type: pv, kw: 5.72}
              - {type: battery, sell_above: 0.65}
              - {type: air-conditioner}
              - {type: water-heater, showers: 2}
              - {type: appliance, runs_for: 2h, earliest: "08:00", latest: "20:00", pattern: prediction}
              - {type: ev}
        """;

    public override string Description => "A day of 100 homes with seven devices each, at one-second steps.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-");
        try
        {
            var path = Path.Combine(folder.FullName, "homes.yaml");
            await File.WriteAllTextAsync(path, Homes, cancellation);
            var fine = await ToolRun.MeasureAsync(["simulate", path, "--json"], cancellation);
            var coarse = await ToolRun.MeasureAsync(["simulate", path, "--json", "--set", "step=1m"], cancellation);
            ReportAtMost("One-second steps, the whole process", fine.Seconds, "s", 10);
            Report("The same at one-minute steps", coarse.Seconds, "s");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
