using Exchange.Simulator.Files;

namespace Exchange.Tests.Simulator.Files;

/// <summary>What a column's readings are, from its heading or from the readings themselves.</summary>
public sealed class DirectionTests
{
    [Theory]
    [InlineData("Received from grid", "Delivered to grid")]
    [InlineData("Taken from the grid", "Fed into the grid")]
    [InlineData("Received by customer", "Delivered by customer")]
    [InlineData("Delivered by utility", "Delivered by you")]
    [InlineData("Sold to customer", "Purchased from customer")]
    [InlineData("Verbruik van klant", "Geleverd door klant")]
    [InlineData("Lieferung an Kunde", "Lieferung vom Kunden")]
    [InlineData("Netz Bezug", "Netz Lieferung")]
    [InlineData("Verbrauch", "Strom ans Netz")]
    [InlineData("Verbruikt van het net", "Geleverd aan het net")]
    [InlineData("Consommée du réseau", "Renvoyée au réseau")]
    [InlineData("Tomada de la red", "Entregada a la red")]
    [InlineData("Net consumption", "Net production")]
    [InlineData("Positive active energy", "Negative active energy")]
    [InlineData("Grid supply", "Grid feed")]
    [InlineData("Forward", "Reverse")]
    [InlineData("buy", "sell")]
    [InlineData("Peak", "Feed-in")]
    [InlineData("Entnahme", "Abgabe")]
    [InlineData("Verbrauch", "Lieferung")]
    [InlineData("Wirkenergie +A", "Wirkenergie -A")]
    [InlineData("P+", "P-")]
    [InlineData("Achat", "Vente")]
    [InlineData("Compra", "Venta")]
    [InlineData("Consumo registado", "Injeção registada")]
    [InlineData("Energia prelevata", "Energia immessa")]
    [InlineData("Förbrukning", "Produktion")]
    [InlineData("Pobór", "Oddanie")]
    public void Headings_name_the_two_directions(string import, string export)
    {
        var file = Reads.Summary($"time;{export} (kWh);{import} (kWh)\n2024-03-13 00:00;0;3\n2024-03-13 01:00;1;0");

        Assert.Equal((3, 1), (file.ImportKwh, file.ExportKwh));
    }

    [Theory]
    [InlineData("negative = export", 3, 1)]
    [InlineData("positive = import; negative = export", 3, 1)]
    [InlineData("import positive; export negative", 3, 1)]
    [InlineData("positive = export; negative = import", 1, 3)]
    [InlineData("import is negative", 1, 3)]
    public void Note_in_a_heading_gives_the_sign(string note, int import, int export)
    {
        var file = Reads.Summary(Reads.Hourly($"kWh ({note})", 3, -1));

        Assert.Equal((import, export), (file.ImportKwh, file.ExportKwh));
    }

    [Fact]
    public void Consumption_that_stops_in_the_sun_is_import()
    {
        var file = Reads.File(Days("consumption_kwh,generation_kwh", day: "0,2", night: "1,0"));

        Assert.Equal([Channel.Import, Channel.Export], file.Channels);
    }

    [Theory]
    [InlineData("1,3,2", 24)]
    [InlineData("0.5,3,2", 36)]
    public void Consumption_is_the_load_only_if_export_is_what_it_leaves(string day, int import) => Assert.Equal(
        import, Reads.Summary(Days("consumption_kwh,generation_kwh,export_kwh", day, night: "1,0,0")).ImportKwh);

    [Fact]
    public void Import_that_looks_like_solar_power_is_questioned()
    {
        Assert.Contains(Reads.File(Days("kwh", day: "2", night: "0")).Warnings, text => text.Contains("'positive'"));
        Assert.Empty(Reads.File(Days("kwh", day: "0", night: "2")).Warnings);
    }

    [Fact]
    public void Marker_for_no_value_is_a_gap_and_not_export()
    {
        var file = Reads.Summary(Reads.Hourly("kwh", 1, -9999, 2));

        Assert.Equal((3, 0, 1), (file.ImportKwh, file.ExportKwh, file.Gaps));
        Assert.Equal(1.799m, Reads.Summary(Reads.Hourly("W", 100, -999, -800)).ExportKwh);
    }

    [Fact]
    public void Midnight_with_the_date_of_the_day_before_ends_that_day()
    {
        var file = Reads.Summary("Datum;Zeit;kWh\n" + Reads.Repeat(24, hour => $"13.03.2024;{(hour + 1) % 24}:00;1\n"));

        Assert.Equal(("2024-03-13T00:00:00Z", "2024-03-13T23:00:00Z"), (file.First, file.Last));
    }

    [Fact]
    public void Logger_whose_times_wander_passes_through_the_repeated_hour()
    {
        var rows = "1:40:00 2:00:00 2:20:01 2:40:00 2:00:00 2:20:02 2:40:01 3:00:00".Split(' ')
            .Select(time => $"2024-10-27 {time},1\n");

        var file = Reads.Summary("time,kwh\n" + string.Concat(rows), "timezone=Europe/Berlin");

        Assert.Equal((8, 0), (file.ImportKwh, file.Gaps));
    }

    /// <summary>Two days by the hour, with one row from 6:00 to 18:00 and another for the night.</summary>
    private static string Days(string headings, string day, string night) => $"time,{headings}\n" + Reads.Repeat(
        48, hour => $"{new DateTime(2026, 6, 1).AddHours(hour):s}Z,{(hour % 24 is >= 6 and < 18 ? day : night)}\n");
}
