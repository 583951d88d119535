using System.Text;
using Exchange.Simulator.Scenarios;

namespace Exchange.Tests.Simulator.Faults;

/// <summary>A scenario from a seed: a tree of zones, mixed sites, wrong forecasts and overlapping faults.</summary>
internal sealed class RandomGrid(int seed)
{
    private const int Hours = 6;

    private readonly SeededRandom _random = new((ulong)seed, "grid");
    private readonly StringBuilder _yaml = new();
    private readonly List<int> _tiered = [];
    private int _draws;

    /// <summary>Whether events begin and end at gates only.</summary>
    public bool WholeSlots { get; init; }

    public bool PerfectForecasts { get; init; }

    /// <summary>Whether links have no limits or fees, and no node crashes, so that only priority decides.</summary>
    public bool Unhindered { get; init; }

    public string Write()
    {
        var (zones, participants) = (1 + Below(5), 2 + Below(7));
        Line($"seed: {seed}\nstart: 2026-06-01T10:00\nslot: 1h\nduration: {Hours}h\nstep: {Pick("1h", "10m")}");
        Line($"tariff: {{import: 0.30, export: {Pick("0.08", "[0.08, -0.02]")}}}\nmarket: {{emergency_cap: 0.50}}");
        Line("zones:\n- {name: z0}");
        for (var zone = 1; zone < zones; zone++)
        {
            var link = Unhindered ? "" : Pick("", ", limit_kw: 1.5", ", fee: 0.02", ", buys_outside: false");
            Line($"- {{name: z{zone}, parent: z{Below(zone)}{link}}}");
        }

        Line("participants:\n- {name: utility}");
        for (var number = 0; number < participants; number++)
        {
            WriteParticipant(number, Below(zones));
        }

        Line("events:");
        WriteEvents(zones, participants);
        return _yaml.ToString();
    }

    private void WriteParticipant(int number, int zone)
    {
        var tier = Below(2) == 0 ? $", tier: {1 + Below(3)}" : "";
        if (tier != "")
        {
            _tiered.Add(number);
        }

        var forecast = PerfectForecasts ? "perfect" : Pick("perfect", "persistence", "{error: 0.4}");
        var battery = $", {{type: battery, kwh: {1 + Below(8)}, kw: 3, emergency: {Pick("true", "false")}";
        var devices = $"{{type: load, kw: {Powers(4)}}}"
            + Pick("", $", {{type: generator, kw: {Powers(8)}}}", ", {type: pv, kw: 6}")
            + Pick("", battery + "}", battery + ", sell_above: 0.4}")
            + Pick("", "", ", {type: water-heater, initial: 55}");
        Line($"- {{name: p{number}, zone: z{zone}{tier}, forecast: {forecast}, devices: [{devices}]}}");
    }

    private void WriteEvents(int zones, int participants)
    {
        for (var outages = 1 + Below(3); outages > 0; outages--)
        {
            Line($"- {{type: outage, zone: z{Below(zones)}, {When()}}}");
        }

        _tiered.ForEach(number => Line($"- {{type: emergency, participant: p{number}, {When()}}}"));
        Line($"- {{type: failure, participant: p{Below(participants)}, device: load, {When()}}}");
        if (!Unhindered)
        {
            Line($"- {{type: crash, participant: p{Below(participants)}, {When()}}}");
            Line($"- {{type: imbalance, kw: {Below(61) - 30}, at: {Below(Hours * 3600)}s, for: {1 + Below(300)}s}}");
        }
    }

    private string When() => WholeSlots || Below(2) == 0
        ? $"at: {Below(Hours)}h, for: {1 + Below(4)}h"
        : $"at: {Below(Hours * 3600)}s, for: {1 + Below(4 * 3600)}s";

    private string Powers(int most) =>
        $"[{string.Join(", ", Enumerable.Range(0, Hours).Select(_ => Below(most * 10_000) / 10_000m))}]";

    private string Pick(params string[] choices) => choices[Below(choices.Length)];

    private int Below(int count) => _random.Below(_draws++, count);

    private void Line(string text) => _yaml.Append(text).Append('\n');
}
