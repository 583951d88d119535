using Exchange.Simulator.Devices;

namespace Exchange.Simulator.Designer;

/// <summary>A participant to start from, as an entry of <c>participants</c>.</summary>
internal sealed record ParticipantTemplate(string Title, string Yaml)
{
    private const string Home = "{type: load, profile: home, annual_kwh: 3500}";
    private const string Panels = "{type: pv, kw: 5}";

    public static IReadOnlyList<ParticipantTemplate> All { get; } =
    [
        Of("Home", "home", Home),
        Of("Home with PV", "solar-home", Home, Panels),
        Of("Home with PV and a battery", "battery-home", Home, Panels, "{type: battery, kwh: 10, kw: 5}"),
        Of("Home with an electric car", "ev-home", Home, "{type: ev}"),
        Of("Office", "office", "{type: load, profile: office, annual_kwh: 30000}"),
        Of("Hotel", "hotel", "{type: load, profile: hotel, annual_kwh: 120000}"),
        new("Clinic, first in an emergency",
            "{name: clinic, tier: 1, devices: [{type: load, profile: hospital, annual_kwh: 35000}]}"),
        Of("Solar farm", "solar-farm", "{type: pv, kw: 100}"),
        Of("Wind turbine", "turbine", "{type: wind, kw: 20}"),
        Of("A load to draw yourself", "drawn", $"{{type: load, kw: {{{string.Join(", ", FlatDay())}}}}}"),
    ];

    /// <summary>
    /// By key and built-in name: the list that editing starts from. Any other name starts from the first.
    /// </summary>
    public static object Presets => new
    {
        Policy = ChargeTable.BuiltIn,
        Profile = new { Flat = Enumerable.Repeat(1, 24) },
    };

    private static ParticipantTemplate Of(string title, string name, params string[] devices) =>
        new(title, $"{{name: {name}, devices: [{string.Join(", ", devices)}]}}");

    private static IEnumerable<string> FlatDay() => Enumerable.Range(0, 24).Select(hour => $"\"{hour:00}:00\": 0.5");
}
