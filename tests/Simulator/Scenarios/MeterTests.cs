using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Support;
using NodaTime;

namespace Exchange.Tests.Simulator.Scenarios;

public sealed class MeterTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_folder_gives_a_participant_for_each_meter_file_over_their_common_period()
    {
        _scratch.Write("b.csv", Sample.Meter("2025-06-01", rows: 48));
        _scratch.Write("a.CSV", Sample.Meter("2025-06-01T10:15", rows: 400, minutes: 15, load: 0.1, generation: 0.5));
        _scratch.Write("prices.csv", "time,price\n2025-06-01T00:00Z,0.2\n2025-06-01T01:00Z,0.3\n");
        _scratch.Write("README.md", "Our street");
        _scratch.Write(".DS_Store", "");
        _scratch.Write("older/c.csv", "");
        var scenario = LoadFolder();
        Assert.Equal(["a", "b"], scenario.Names());
        Assert.Equal(
            (Instant.FromUtc(2025, 6, 1, 11, 0), 3600, 37),
            (scenario.Calendar.Start, scenario.Calendar.SlotSeconds, scenario.Calendar.Count));
        Assert.All(scenario.Participants[0].MeterGeneration!.Values(), kilowatts => Assert.Equal(2, kilowatts));
        Assert.All(["README.md", "older", "prices.csv", "all meter files cover"], words =>
            Assert.Contains(scenario.Warnings, warning => warning.Contains(words)));
    }

    [Fact]
    public void Files_of_different_years_can_be_laid_on_one()
    {
        _scratch.Write("old.csv", Sample.Meter("2019-06-01", rows: 24 * 30));
        _scratch.Write("new.csv", Sample.Meter("2024-06-01", rows: 24 * 30, load: 2));
        Assert.Contains("--set year=2024", Assert.Throws<BadInputException>(() => LoadFolder()).Message);
        var scenario = LoadFolder("year=2026");
        Assert.Equal(2026, scenario.Calendar.Start.InUtc().Year);
        Assert.InRange(scenario.Calendar.Count, 24 * 24, 24 * 30);
        Assert.Equal([2, 1], scenario.Participants.Select(member => member.MeterLoad!.Values().Average()));
    }

    [Fact]
    public void Options_hold_for_all_files_or_for_one()
    {
        const string Bare = "when,a,b\n2025-06-01T00:00Z,500,1\n2025-06-01T01:00Z,500,1\n";
        _scratch.Write("x.csv", Bare);
        _scratch.Write("y.csv", Bare);
        var scenario = LoadFolder(
            "files={unit: Wh, columns: {time: when, import: a}}", "participants.y.meter.unit=kWh");
        Assert.Equal([0.5, 500], scenario.Participants.Select(member => member.MeterLoad!.Max));
    }

    [Fact]
    public void A_file_that_cannot_be_read_can_be_left_out_as_its_error_says()
    {
        _scratch.Write("good.csv", Sample.Meter("2025-06-01", rows: 2));
        _scratch.Write("letter.csv", "time,kwh\nyesterday,3\ntoday,4");
        Assert.Contains("--set \"participants.letter=\"", Assert.Throws<BadInputException>(() => LoadFolder()).Message);
        Assert.Equal(["good"], LoadFolder("participants.letter=").Names());
    }

    [Fact]
    public void Patterns_reach_into_subfolders_and_keep_names_apart()
    {
        foreach (var path in new[] { "data/south/meter.csv", "data/north/meter.csv", "data/mill.csv" })
        {
            _scratch.Write(path, Sample.Meter("2025-06-01", rows: 2));
        }

        var scenario = LoadText(@"participants: [{meters: data\**\*.csv}, {meter: data/mill.csv, count: 2}]");
        Assert.Equal(["mill", "north-meter", "south-meter", "mill-1", "mill-2"], scenario.Names());
    }

    [Fact]
    public void Overlapping_downloads_make_one_meter()
    {
        _scratch.Write("may.csv", Sample.Meter("2025-05-30", rows: 72));
        _scratch.Write("june.csv", Sample.Meter("2025-06-01", rows: 48));
        var scenario = LoadText("participants: [{name: home, meter: [may.csv, june.csv]}]");
        Assert.Equal(96, scenario.Participants[0].MeterLoad!.Values().Sum());
    }

    [Theory]
    [InlineData("slot=1s")]
    [InlineData("slot=7m")]
    [InlineData("slot=1h")]
    [InlineData("step=1m")]
    public void Any_slot_keeps_a_meters_energy(string assignment)
    {
        _scratch.Write("a.csv", Sample.Meter("2025-06-01", rows: 28, minutes: 15, load: 0.137));
        var scenario = LoadFolder(assignment);
        Assert.Equal(
            28 * 0.137, scenario.Participants[0].MeterLoad!.Values().Sum() * scenario.Calendar.SlotHours, 1e-9);
    }

    [Theory]
    [InlineData("duration=3d", "would end at 2025-06-04T00:00")]
    [InlineData("start=2025-05-01", "runs from 2025-06-01T00:00 to 2025-06-03T00:00")]
    [InlineData("participants.all.meters=*.xml", "No file matches")]
    [InlineData("participants.home.meter.file=hoem.csv", "Did you mean 'home.csv'?")]
    public void What_the_files_cannot_give_is_refused(string assignment, string words)
    {
        _scratch.Write("home.csv", Sample.Meter("2025-06-01", rows: 48));
        Assert.Contains(words, Assert.Throws<BadInputException>(() => LoadFolder(assignment)).Message);
    }

    private Scenario LoadFolder(params string[] assignments) =>
        ScenarioSource.Find(_scratch.Folder).With(assignments).Load();

    private Scenario LoadText(string yaml) => ScenarioSource.FromText(yaml, _scratch.Folder).Load();
}
