namespace Exchange.Simulator.Scenarios;

/// <summary>What people write from memory for a key or a type. These are suggested, never accepted.</summary>
internal static class Synonyms
{
    // The first that is known at the place is taken, so "kwh" is "annual_kwh" for a load and "kw" for a contract.
    private static readonly (string Known, string Written)[] s_all =
    [
        ("annual_kwh", "kwh annual yearly yearlykwh kwhperyear consumption"),
        ("kwh", "capacity capacitykwh size energy"),
        ("kw", "power powerkw capacity size rating peak"),
        ("import", "buy price rate retail purchase importprice"),
        ("export", "sell feedin feedintariff fit exportprice"),
        ("standing_per_day", "standingcharge fixed daily"),
        ("duration", "end until days length period"),
        ("slot", "interval resolution timestep"),
        ("for", "duration length lasts"),
        ("at", "start time from when"),
        ("participants", "members households homes houses agents users nodes prosumers"),
        ("meter", "file csv data load"),
        ("count", "number copies n"),
        ("devices", "assets pv solar battery"),
        ("limit_kw", "capacity"),
        ("azimuth", "orientation direction"),
        ("tilt", "slope angle pitch"),
        ("longitude", "lng"),
        ("pv", "solar panels solarpanel photovoltaic"),
        ("battery", "storage bess"),
        ("ev", "car vehicle electricvehicle charger"),
        ("load", "demand consumption household"),
        ("air-conditioner", "ac aircon hvac"),
        ("water-heater", "boiler hotwater"),
        ("outage", "blackout powercut island"),
    ];

    public static string? Among(List<string> known, string word)
    {
        var plain = string.Concat(Spelling.Short(word).Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return s_all.Where(entry => entry.Written.Split(' ').Contains(plain))
            .Select(entry => entry.Known)
            .FirstOrDefault(known.Contains);
    }
}
