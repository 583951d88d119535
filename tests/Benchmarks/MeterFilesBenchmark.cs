using System.Diagnostics;
using System.Text.Json.Nodes;
using Exchange.Simulator.Files;

namespace Exchange.Benchmarks;

internal sealed class MeterFilesBenchmark : Benchmark
{
    private const int TenYears = 3653 * 288;

    public override string Description => "Reading ten years of five-minute data, and a street of hourly years.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-");
        try
        {
            var path = Path.Combine(folder.FullName, "meter.csv");
            Write(path, "timestamp,load_kwh,generation_kwh", TenYears, 5, (time, a, b) =>
                $"{time:s}-08:00,0.{a:000},0.{b:000}");
            await MeasureAsync("ISO times", path, cancellation);
            Write(path, "Datum;Uhrzeit;Bezug (kWh);Einspeisung (kWh)", TenYears, 5, (time, a, b) =>
                $"{time:dd.MM.yyyy;HH:mm};0,{a:000};0,{b:000}");
            await MeasureAsync("German spelling", path, cancellation);

            Write(path, "timestamp,load_kwh,generation_kwh", 8760, 60, (time, a, b) =>
                $"{time:s}Z,0.{a:000},0.{b:000}");
            var watch = Stopwatch.StartNew();
            for (var home = 0; home < 17; home++)
            {
                var file = DataFile.Read(path);
                file.MeterOn(new TimeGrid(file.Start, file.Interval, 8760));
            }

            ReportAtMost("17 hourly years, read and resampled", watch.Elapsed.TotalSeconds, "s", 1);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Write(string path, string header, int rows, int minutes, Func<DateTime, int, int, string> row)
    {
        var random = new Random(1);
        File.WriteAllLines(path, Enumerable.Range(0, rows)
            .Select(index =>
                row(new DateTime(2016, 1, 1).AddMinutes(index * minutes), random.Next(1000), random.Next(1000)))
            .Prepend(header));
    }

    private async Task MeasureAsync(string spelling, string path, CancellationToken cancellation)
    {
        var run = await ToolRun.MeasureAsync(["inspect", path, "--json"], cancellation);
        var rows = (int)JsonNode.Parse(run.Output)!["intervals"]!;
        ReportAtMost($"inspect, {rows:N0} rows, {spelling}", run.Seconds, "s", 2);
        ReportAtMost("  its peak memory", run.PeakMebibytes, "MiB", 200);
    }
}
