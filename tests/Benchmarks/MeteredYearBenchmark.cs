using System.Globalization;
using Exchange.Simulator.Scenarios;

namespace Exchange.Benchmarks;

internal sealed class MeteredYearBenchmark : Benchmark
{
    private const int Homes = 17;
    private const int Hours = 8760;

    public override string Description => "simulate and sweep on a folder of 17 hourly meter files of a year each";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-");
        try
        {
            for (var home = 1; home <= Homes; home++)
            {
                await File.WriteAllLinesAsync(
                    Path.Combine(folder.FullName, $"home{home:00}.csv"), Rows(home), cancellation);
            }

            string[] scenario =
                [folder.FullName, "--set", "tariff.import=0.30", "--set", "tariff.export=0.08", "--json"];
            var year = await ToolRun.MeasureAsync(["simulate", .. scenario], cancellation);
            ReportAtMost("simulate, whole process", year.Seconds, "s", 3);
            ReportAtMost("its peak memory", year.PeakMebibytes, "MiB", 200);

            string[] sweep = ["sweep", .. scenario, "--set", "participants.all.generate.noise=0.3", "--runs", "40"];
            var all = await ToolRun.MeasureAsync(sweep, cancellation);
            var one = await ToolRun.MeasureAsync([.. sweep, "--threads", "1"], cancellation);
            ReportBeside(
                $"sweep of 40 such years on {Environment.ProcessorCount} cores",
                all.Seconds,
                "s",
                "on one",
                one.Seconds);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static IEnumerable<string> Rows(int home)
    {
        var random = new SeededRandom(1, $"home{home}");
        yield return "timestamp,load_kwh,generation_kwh";
        for (var hour = 0; hour < Hours; hour++)
        {
            var time = new DateTime(2025, 1, 1).AddHours(hour);
            var sun = Math.Max(0, Math.Sin((time.Hour - 6) * Math.PI / 12));
            yield return string.Create(
                CultureInfo.InvariantCulture, $"{time:s}Z,{random.Between(hour, 0.2, 2):F3},{sun * (home % 5):F3}");
        }
    }
}
