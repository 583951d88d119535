using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Files;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Scenarios;

/// <summary>A planner's folder, with all that lies in it.</summary>
public sealed class FolderTests : IDisposable
{
    private static readonly string s_twoDays = Sample.Meter("2025-06-01", rows: 48);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("empty.csv", "")]
    [InlineData("header.csv", "time,kwh\n")]
    [InlineData("todo.txt", "Call Anna on 12.03.2024\nAsk Bob for 3 meters")]
    [InlineData("people.csv", "name,pv_kw\nAnna,4\nBob,0")]
    [InlineData("gas.csv", "date,Gas (m³)\n2025-06-01,3\n2025-06-02,4")]
    [InlineData("spot.csv", "time,DE (EUR/MWh),AT (EUR/MWh)\n2025-06-01,80,90\n2025-06-02,80,90")]
    [InlineData("market.csv", "time,Price (EUR/MWh),Volume (MWh)\n2025-06-01,80,9\n2025-06-02,80,9")]
    [InlineData("bill.pdf", "%PDF")]
    public void What_is_no_download_is_left_out_with_a_warning(string name, string text)
    {
        _scratch.Write("anna.csv", s_twoDays);
        _scratch.Write(name, text);

        var scenario = Load();

        Assert.Equal(["anna"], scenario.Names());
        Assert.Contains(scenario.Warnings, warning => warning.StartsWith("Left out") && warning.Contains(name));
    }

    [Fact]
    public void Folder_with_nothing_usable_gives_the_files_own_refusal()
    {
        _scratch.Write("anna.csv", "");

        Assert.Equal("The file is empty.", Assert.Throws<BadInputException>(() => Load()).Cause);
    }

    [Theory]
    [InlineData("anna_2025-06-01.csv", "anna_2025-06-02.csv")]
    [InlineData("anna.csv", "anna (1).csv")]
    [InlineData("2024/anna.csv", "2025/anna.csv")]
    [InlineData("anna/may.csv", "anna/june.csv")]
    public void Downloads_of_one_meter_make_one_participant(string first, string second)
    {
        _scratch.Write(first, s_twoDays);
        _scratch.Write(second, Sample.Meter("2025-06-02", rows: 48));

        var scenario = Load("participants.anna.tier=1");

        Assert.Equal(["anna"], scenario.Names());
        Assert.Equal(72, scenario.Participants[0].MeterLoad!.Values().Sum());
    }

    [Theory]
    [InlineData("usage.csv", "usage (1).csv", 2)]
    [InlineData("home-2001.csv", "home-2002.csv", 1)]
    [InlineData("anna/usage.csv", "bob/usage.csv", 1)]
    public void Neighbours_with_like_names_stay_apart(string first, string second, double load)
    {
        _scratch.Write(first, s_twoDays);
        _scratch.Write(second, Sample.Meter("2025-06-01", rows: 48, load: load));

        var scenario = Load();

        Assert.Equal(2, scenario.Participants.Count);
        Assert.Equal(load == 1, scenario.Warnings.Any(warning => warning.Contains("same readings")));
    }

    [Fact]
    public void Files_that_lie_years_apart_are_not_joined()
    {
        _scratch.Write("2019.csv", Sample.Meter("2019-06-01", rows: 24 * 30));
        _scratch.Write("2024.csv", Sample.Meter("2024-06-01", rows: 24 * 30));

        Assert.Equal(["2019", "2024"], Load("year=2026").Names());
    }

    [Fact]
    public void Archives_are_read_where_they_lie()
    {
        File.WriteAllBytes(_scratch.PathOf("anna.csv.gz"), Samples.Gzip(s_twoDays));
        File.WriteAllBytes(_scratch.PathOf("bob.zip"), Samples.Zip(("usage.csv", s_twoDays)));
        File.WriteAllBytes(_scratch.PathOf("lane.zip"), Samples.Zip(("carl.csv", s_twoDays), ("dora.csv", s_twoDays)));

        Assert.Equal(["anna", "bob", "carl", "dora"], Load("participants.dora.tier=1").Names());
        Assert.Equal(["carl", "dora"], ScenarioSource.Find(_scratch.PathOf("lane.zip")).Load().Names());
    }

    [Theory]
    [InlineData("02.06.2025")]
    [InlineData("2 June 2025 00:00")]
    public void Start_may_be_spelt_in_any_way_that_has_one_reading(string start)
    {
        _scratch.Write("anna.csv", s_twoDays);

        Assert.Equal(24, Load($"start={start}").Calendar.Count);
    }

    [Fact]
    public void One_file_can_hold_both_prices_of_a_tariff()
    {
        _scratch.Write("anna.csv", s_twoDays);
        _scratch.Write("rates.csv", "date,import_price,export_price\n2025-06-01,0.3,0.1\n2025-06-02,0.3,0.1");

        var tariff = Load("tariff={import: rates.csv, export: rates.csv}").Tariffs[0];

        Assert.Equal((0.3, 0.1), (Math.Round(tariff.Import.Max, 9), Math.Round(tariff.Export.Max, 9)));
    }

    private Scenario Load(params string[] assignments) => ScenarioSource.Find(_scratch.Folder).With(assignments).Load();
}
