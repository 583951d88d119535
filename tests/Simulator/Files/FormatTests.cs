using System.Text.Json.Nodes;
using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Tests.Support;
using NodaTime;

namespace Exchange.Tests.Simulator.Files;

public sealed class FormatTests
{
    [Theory]
    [InlineData("nem12", "2024-02-29T14:00:00Z")]
    [InlineData("green-button", "2024-03-01T00:00:00Z")]
    [InlineData("fluvius", "2024-02-29T23:00:00Z")]
    [InlineData("ausgrid", "2024-02-29T13:00:00Z")]
    [InlineData("pge", "2024-03-01T08:00:00Z")]
    [InlineData("enphase", "2024-03-13T00:00:00Z")]
    [InlineData("home-assistant", "2024-03-01T00:00:00Z")]
    public void Meter_format_is_recognised_by_its_content(string format, string first)
    {
        var file = Reads.Summary(Samples.ByFormat[format]);

        Assert.Equal((format, first, 24m, 12m), (file.Format, file.First, file.ImportKwh, file.ExportKwh));
    }

    [Theory]
    [InlineData("entsoe-csv")]
    [InlineData("entsoe-xml")]
    public void Price_format_is_recognised_by_its_content(string format)
    {
        var file = Reads.Summary(Samples.ByFormat[format]);

        Assert.Equal(
            (format, "2024-02-29T23:00:00Z", 0.05m, -0.02m), (file.Format, file.First, file.MeanPrice, file.MinPrice));
    }

    [Theory]
    [InlineData("tmy3")]
    [InlineData("epw")]
    [InlineData("pvgis")]
    public void Typical_year_is_laid_onto_any_year(string format)
    {
        var file = Reads.File(Samples.ByFormat[format]);
        var grid = new TimeGrid(Instant.FromUtc(2028, 3, 1, 10, 0), Duration.FromHours(1), 2);

        Assert.Equal((format, new Station(45, 8, 200)), (file.Format, file.Location));
        Assert.Equal([400, 600], file.MeanOn(grid, Channel.Ghi));
        Assert.Equal([2, 2], file.MeanOn(grid, Channel.Wind));
    }

    [Fact]
    public void Workbook_reads_like_text()
    {
        var file = new FileSummary(Reads.File(Samples.Workbook(
            ["My usage"], ["Date", "Time", "Usage (kWh)"], ["@45364", "@0", "1.125"],
            ["@45364", "@0.0416666666", "2"])));

        Assert.Equal((3.125m, "2024-03-13T00:00:00Z", 60m), (file.ImportKwh, file.First, file.IntervalMinutes));
    }

    [Fact]
    public void Xml_entities_are_never_resolved()
    {
        using var scratch = new Scratch();
        var secret = new Uri(scratch.Write("secret", "120"));
        var text =
            $"<!DOCTYPE a [<!ENTITY x SYSTEM '{secret}'>]>" + Samples.ByFormat["entsoe-xml"].Replace(">120<", ">&x;<");

        Assert.Contains("undeclared entity", Reads.Refusal(text).Cause);
    }

    [Fact]
    public void Nem12_saved_with_semicolons_keeps_its_decimals() =>
        Assert.Equal(54, Reads.Summary(Samples.ByFormat["nem12"].Replace("0.5", "1.125").Replace(',', ';')).ImportKwh);

    [Fact]
    public void Short_day_in_nem12_is_refused_with_its_line() =>
        Assert.Equal(3, Reads.Refusal(Samples.ByFormat["nem12"].Replace("0.5,A", "A")).Line);

    [Fact]
    public void File_of_another_kind_than_needed_is_refused()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("a.csv", Reads.Hourly("price", 0.1, 0.2));

        var error =
            Assert.Throws<BadInputException>(() => DataFile.Read(path, new ReadOptions { Expect = DataKind.Meter }));

        Assert.Contains("a meter file is needed", error.Cause);
    }

    [Fact]
    public void Every_real_file_with_times_gives_its_expected_totals()
    {
        var data = Checkout.Shared("data");
        var expectations = JsonNode.Parse(File.ReadAllText(Path.Combine(data, "expected.json")))!["files"]!.AsObject();
        var timed = expectations.Where(entry => !entry.Key.Contains("citylearn") && !entry.Key.Contains("turbines")
            && !entry.Key.Contains("spa_reference"));
        Assert.All(timed, entry =>
        {
            var expected = entry.Value!;
            var settings = entry.Key.Contains("multiple_meters") ? "meter=all"
                : expected["time_zone_assumed"] is { } zone ? $"timezone={zone}"
                : "";
            var file = new FileSummary(DataFile.Read(Path.Combine(data, entry.Key), Reads.Options(settings)));
            (string Key, decimal? Value)[] figures =
            [
                ("import_kwh", file.ImportKwh), ("export_kwh", file.ExportKwh), ("load_kwh", file.LoadKwh),
                ("generation_kwh", file.GenerationKwh), ("intervals", file.Intervals), ("missing_intervals", file.Gaps),
                ("interval_minutes", file.IntervalMinutes),
                ("price_mean", file.MeanPrice * (entry.Key.Contains("entsoe") ? 1000 : 1)),
                ("ghi_kwh_m2", file.Irradiation), ("mean_temperature_c", file.MeanTemperature),
            ];
            foreach (var (key, value) in figures.Where(figure => expected[figure.Key] is not null))
            {
                Assert.Equal((double)expected[key]!, (double)value!, 0.0011);
            }

            if (expected["first_start"] is { } first)
            {
                Assert.Equal(DateTimeOffset.Parse((string)first!, null), DateTimeOffset.Parse(file.First, null));
            }
        });
    }

    [Fact]
    public async Task Results_of_a_mixed_folder_read_back()
    {
        using var scratch = new Scratch();
        scratch.Write("homes/a.csv", Samples.ByFormat["nem12"]);
        scratch.Write("homes/b.xml", Samples.ByFormat["green-button"]);
        scratch.Write("homes/=c.csv", Samples.ByFormat["home-assistant"]);
        scratch.Write("homes/d.csv", "Zeit;Einspeisung (Wh)\n01.03.2024 00:00;500\n01.03.2024 00:30;700");

        var result = await Tool.RunAsync(
            scratch.Folder, "simulate", "homes", "--set", "tariff.import=0.30", "--set", "tariff.export=0.08",
            "--trace", "--out", "out", "--json");

        FileSummary Back(string name, string settings = "") =>
            new(DataFile.Read(scratch.PathOf($"out/{name}"), Reads.Options(settings)));
        var community = result.Json()["community"]!;
        Assert.Equal(49, (decimal)community["load_kwh"]!);
        Assert.Equal(49, Back("slots.csv", "meter=all").LoadKwh);
        Assert.Equal(24, Back("slots.csv", "meter==c").LoadKwh);
        Assert.Equal(1.2m, Back("devices.csv", "meter=d").ExportKwh);
        Assert.Equal(0.3m, Back("prices.csv").MeanPrice);
    }

    [Fact]
    public async Task Inspect_prints_totals_and_warns_on_standard_error()
    {
        using var scratch = new Scratch();
        scratch.Write("usage.csv", "time,usage\n2024-03-13 00:00,250\n2024-03-13 01:00,1250\n2024-03-13 03:00,0");

        var result = await Tool.RunAsync(
            scratch.Folder, "inspect", "usage.csv", "--unit", "Wh", "--timezone", "+01:00", "--json");

        var file = result.Json();
        Assert.Equal(("meter", 1.5m, 1), ((string)file["kind"]!, (decimal)file["import_kwh"]!, (int)file["gaps"]!));
        Assert.Equal("2024-03-12T23:00:00Z", (string)file["first"]!);
        Assert.StartsWith("warning: 1 gap", result.Error);
    }
}
