// Runs every benchmark, or those named: dotnet run --project tests/Benchmarks -c Release -- signatures
using System.Runtime.InteropServices;
using Exchange.Benchmarks;

var all = typeof(Benchmark).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
    .Select(type => (Benchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
if (args.Except(all.Select(benchmark => benchmark.Name)).Any())
{
    Console.Error.WriteLine("Name any of these, or none for all:");
    all.ForEach(benchmark => Console.Error.WriteLine($"  {benchmark.Name,-20} {benchmark.Description}"));
    return args is ["--help"] ? 0 : 2;
}

#if DEBUG
Console.Error.WriteLine("warning: This is a debug build. Add -c Release for true figures.");
#endif
Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {RuntimeInformation.RuntimeIdentifier}, .NET {Environment.Version}");
foreach (var benchmark in all.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Name)))
{
    Console.WriteLine($"\n{benchmark.Name}: {benchmark.Description}");
    await benchmark.RunAsync(CancellationToken.None);
}

return all.Exists(benchmark => benchmark.MissedTarget) ? 1 : 0;
