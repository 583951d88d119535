using System.Diagnostics;

namespace Exchange.Benchmarks;

internal sealed class StartBenchmark : Benchmark
{
    private const int Runs = 21;

    private const string Project = """
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
        </Project>
        """;

    public override string Description => "exchange --help beside an empty .NET program";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-").FullName;
        try
        {
            await File.WriteAllTextAsync(Path.Combine(folder, "empty.csproj"), Project, cancellation);
            await File.WriteAllTextAsync(Path.Combine(folder, "Program.cs"), "return 0;", cancellation);
            Time("build", Path.Combine(folder, "empty.csproj"), "-c", "Release", "-o", Path.Combine(folder, "out"));
            var (ours, empty) = (
                Path.Combine(AppContext.BaseDirectory, "exchange.dll"), Path.Combine(folder, "out", "empty.dll"));
            var pairs = Enumerable.Range(0, Runs)
                .Select(_ => (Ours: Time(ours, "--help"), Empty: Time(empty))).ToList();
            var (help, nothing) = (Median(pairs.Select(pair => pair.Ours)), Median(pairs.Select(pair => pair.Empty)));
            ReportBeside("exchange --help", help, "ms", "empty program", nothing);
            ReportAtMost("ratio", help / nothing, "times", 3);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static double Median(IEnumerable<double> times) => times.Order().ElementAt(Runs / 2);

    private static double Time(params string[] arguments)
    {
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? watch.Elapsed.TotalMilliseconds : throw new InvalidOperationException(output);
    }
}
