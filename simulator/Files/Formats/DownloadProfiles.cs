using static Exchange.Simulator.Files.DateOrder;
using static Exchange.Simulator.Files.StampPosition;

namespace Exchange.Simulator.Files;

/// <summary>The downloads that need no code of their own. The first that matches is taken.</summary>
internal static class DownloadProfiles
{
    private const string Pacific = "America/Los_Angeles";

    private static readonly Dialect s_plain = new("");

    /// <summary>A column for each path that energy takes, such as "Grid to battery".</summary>
    private static readonly (string Role, string Headings)[] s_flows =
        [("import", " grid to "), ("export", " to grid "), ("generation", " pv to | solar to ")];

    private static readonly DownloadProfile[] s_all =
    [
        // Utilities
        new("fluvius", " ean", " register | registre ", " volume ", "validat")
        {
            Zone = "Europe/Brussels", Dates = DayFirst, Dialect = s_plain with { EmptyIsZero = true },
        },
        new("ausgrid", " customer ", " consumption category ")
        {
            Zone = "Australia/Sydney", Dates = DayFirst, Unit = "kWh", Dialect = s_plain with { Label = Ausgrid },
        },
        new("nmi", " nmi ") { Dates = DayFirst, Unit = "kWh", Dialect = Ignoring(" register read value ") },
        new("origin", " usage type ", " amount used ") { Unit = "kWh" },
        new("half-hourly", " ai ", " ae ") { Columns = [("import", " ai "), ("export", " ae ")] },
        new("esb", " mprn ", " read value ", " read type ") { Zone = "Europe/Dublin", Dates = DayFirst },
        new("n3rgy", " timestamp utc ")
        {
            Exactly = ["energyConsumption (kWh)", "energyProduction (kWh)"], Stamps = End,
        },
        new("edf", " puissance atteinte ", " distributeur ") { Zone = "Europe/Paris", Dates = DayFirst, Stamps = End },
        new("e-redes", " medido na ic ") { Dates = DayFirst, Stamps = End, Dialect = Ignoring(" registad") },
        new("e-redes", " consumo registado ") { Dates = DayFirst, Stamps = End },
        new("i-de", " cups ", " inv per ver ")
        {
            Zone = "Europe/Madrid", Stamps = End, Columns = [("import", " consumo "), ("export", " generacion ")],
        },
        new("slimmemeterportal", " datum tijd ", " levering normaal ") { Unit = "kWh", Dates = DayFirst },
        new("dsmr-reader", " dutch users ") { Unit = "kWh" },
        new("smart-meter-texas", " esiid ", " usage date ") { Zone = "America/Chicago", Dates = MonthFirst },
        new("sce", " time period ")
        {
            Preamble = [" energy usage information ", " ca 9"], Zone = Pacific, Dates = MonthFirst, Unit = "kWh",
        },
        new("sdge", " meter number ", " duration ", " consumption ", " generation ")
        {
            Preamble = [" csv export electric meter "],
            Zone = Pacific,
            Dates = MonthFirst,
            Columns = [("import", " consumption "), ("export", " generation ")],
        },

        // Inverters and monitors
        new("enphase", " date per time ", " energy produced ") { Stamps = Start },
        new("emporia", " time bucket ", " mains ") { Dates = MonthFirst, Columns = [("net", " mains ")] },
        new("sense", " device id ", " avg wattage ")
        {
            Meter = "mains+solar", Dialect = s_plain with { Amend = Sense },
        },
        new("shelly", " total act energy ", " total act ret energy ")
        {
            Unit = "Wh", Columns = [("import", " total act energy "), ("export", " total act ret energy ")],
        },
        new("victron", " grid to consumers ") { Columns = s_flows },
        new("flows", " grid to ", " to grid ") { Columns = s_flows },
        new("home-assistant", " entity id ", " type ", " unit ", " date ", " value ")
        {
            Meter = "all",
            Columns = [("meter", " entity id "), ("register", " type ")],
            Dialect = s_plain with { Label = EnergyDashboard },
        },
        new("renewables-ninja", " electricity ")
        {
            Preamble = [" renewables ninja "], Zone = "UTC", Unit = "kW", Columns = [("generation", " electricity ")],
        },
        new("pvgis", " p ", " g i | gb i ")
        {
            Zone = "UTC", Unit = "W", Columns = [("generation", " p ")], Dialect = s_plain with { StampSeconds = 3600 },
        },

        // Markets
        new("nord-pool", " delivery start cet ", " price eur | price nok | price sek | price dkk ")
        {
            Unit = "/MWh", Dates = DayFirst,
        },
        new("smard", " datum von | start date ", " originalauflosung| berechnete auflosung| resolutions ")
        {
            Zone = "Europe/Berlin",
        },
        new("aemo", " settlementdate ", " rrp ")
        {
            Zone = "+10:00", Unit = "/MWh", Stamps = End, Columns = [("price", " rrp ")],
        },
        new("octopus", " value inc vat ", " valid from ") { Unit = "p/kWh" },
        new("visual-crossing", " feelslike ", " solarradiation ")
        {
            Dialect = s_plain with { Amend = VisualCrossing },
        },
    ];

    public static DataFile? Read(TableLayout layout, ReadOptions options) =>
        s_all.Select(profile => profile.Read(layout, options)).FirstOrDefault(file => file is not null);

    private static Dialect Ignoring(string headings) => new("") { Ignores = headings };

    private static Meaning? Ausgrid(string category) => category.ToUpperInvariant() switch
    {
        "GC" or "CL" => Meaning.Load,
        "GG" => Meaning.Generation,
        _ => null,
    };

    private static Meaning? EnergyDashboard(string type) => type switch
    {
        "grid_consumption" => Meaning.Import,
        "grid_return" => Meaning.Export,
        "solar_production" => Meaning.Generation,
        _ => Meaning.Other,
    };

    private static Register Sense(Register register) => register with
    {
        Meaning = register.Meter.StartsWith("solar/", StringComparison.Ordinal) ? Meaning.Generation : Meaning.Load,
    };

    /// <summary>Its metric download has wind in km/h.</summary>
    private static Register VisualCrossing(Register register) =>
        register is { Meaning: Meaning.Wind, Unit: null } ? register with { Unit = Unit.Find("km/h") } : register;
}
