using System.Globalization;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node.Storms;

/// <summary>
/// <c>EXCHANGE_FAULTS=1000</c> plays one seed after another until so many faults have struck.
/// <c>EXCHANGE_FAULT_SEED=7</c> starts from that seed, or alone plays it again and prints its story.
/// </summary>
public sealed class StormTests(ITestOutputHelper output)
{
    private const int Slots = 8;
    private const int QuickFaults = 50;

    [Fact]
    public async Task Invariants_and_audit_hold_under_random_faults()
    {
        var first = Setting("EXCHANGE_FAULT_SEED");
        var wanted = Setting("EXCHANGE_FAULTS") ?? (first is null ? QuickFaults : 1);
        List<Fault> struck = [];
        var seed = first ?? 1;
        for (; struck.Count < wanted; seed++)
        {
            struck.AddRange(await PlayAsync(seed, tell: wanted == 1));
        }

        output.WriteLine($"{struck.Count} faults struck in seeds {first ?? 1} to {seed - 1}:");
        foreach (var (kind, count) in struck.CountBy(fault => fault.Kind).OrderBy(pair => pair.Key))
        {
            output.WriteLine($"{count,6} {kind}");
        }
    }

    private static int? Setting(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } text
        ? int.Parse(text, CultureInfo.InvariantCulture)
        : null;

    private async Task<IEnumerable<Fault>> PlayAsync(int seed, bool tell)
    {
        await using var chain = await TestChain.StartAsync();
        await using var storm = await Storm.PrepareAsync(chain, seed, Slots);
        try
        {
            await storm.BlowAsync();
            await Invariants.CheckAsync(storm);
            output.WriteLine($"Seed {seed} passed, with {storm.Struck.Count} faults.");
            return storm.Struck;
        }
        catch (Exception error)
        {
            tell = true;
            throw new InvalidOperationException($"Play it again with EXCHANGE_FAULT_SEED={seed}.", error);
        }
        finally
        {
            output.Write(tell ? string.Join('\n', storm.Story) + '\n' : "");
        }
    }
}
