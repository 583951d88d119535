using Exchange.Rules;
using Exchange.Simulator.Results;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;
using Spectre.Console;

namespace Exchange.Tests.Simulator.Results;

public sealed class ResultTests
{
    private const string Neighbours = """
        duration: 3h
        carbon: [0.5, 0.2, 0.1]
        participants:
          - {name: farm, devices: [{type: generator, kw: [1, 2, 5]}]}
          - {name: "=shop[red]", devices: [{type: load, kw: 2}]}

        """;

    [Fact]
    public void Indicators_are_given_alone_and_with_the_exchange()
    {
        var indicators = Play.Through(Neighbours).Indicators;

        Assert.Equal(new Indicators(0, 0, 0.142857m, 0.142857m, 6, 8, 2, 1, 0, 0, 1.6m), indicators.Alone);
        Assert.Equal(new Indicators(0.833333m, 0.625m, 0.142857m, 0.5m, 1, 3, 1, 3, 0, 0, 0.5m), indicators.Exchange);

        // The savings are 0.44 and 0.66.
        Assert.Equal((0.1m, 2, 0), (indicators.SavingGini, indicators.BetterOff, indicators.WorseOff));
    }

    [Fact]
    public void Ratios_of_nothing_are_null()
    {
        var indicators = Play.Through("participants: [{name: idle}]").Indicators;

        Assert.Equal(new Indicators(null, null, null, null, 0, 0, 0, null, null, 0, 0), indicators.Exchange);
        Assert.Null(indicators.SavingGini);
    }

    [Fact]
    public void Fees_are_all_that_the_operator_takes()
    {
        var summary = Play.Through(
            Neighbours + "zones: [{name: town}, {name: hill, parent: town, fee: 0.01}]", "participants.farm.zone=hill");

        Assert.Equal(0.05m, summary.Community.Fees);
    }

    [Fact]
    public void Out_folder_holds_prices_and_bills_and_a_trace_on_request()
    {
        using var scratch = new Scratch();
        using var files = new ResultFiles(scratch.Folder, trace: true);

        var summary = Play.Start(Play.Load(Neighbours), files).Finish();
        files.Finish(summary);

        string Line(string file, int number) => File.ReadAllLines(scratch.PathOf(file))[number];
        Assert.Equal("time,zone,price,traded_kwh", Line("prices.csv", 0));
        Assert.Equal("2026-01-01T01:00:00Z,main,0.19,2", Line("prices.csv", 2));
        Assert.Equal("'=shop[red],6,0,5,0,1,0,0,0,0,0,1.14,1.8,0.66", Line("bills.csv", 2));
        Assert.Equal("2026-01-01T02:00:00Z,farm,0,5,-5,0,2,0,3,0,0,-0.4,-0.4", Line("slots.csv", 5));
        Assert.Equal("2026-01-01T00:00:00Z,farm,generator,-1,", Line("devices.csv", 1));
        Assert.Equal(summary.Json() + "\n", File.ReadAllText(scratch.PathOf("summary.json")));
    }

    [Fact]
    public void Earlier_results_stand_until_a_run_ends_and_are_then_all_replaced()
    {
        using var scratch = new Scratch();
        string[] FilesAfter(bool trace, bool finish)
        {
            using (var files = new ResultFiles(scratch.Folder, trace))
            {
                var simulation = Play.Start(Play.Load(Neighbours), files).Step(1);
                if (finish)
                {
                    files.Finish(simulation.Finish());
                }
            }

            Assert.Equal(4, File.ReadAllLines(scratch.PathOf("prices.csv")).Length);
            return [.. Directory.GetFiles(scratch.Folder).Select(path => Path.GetFileName(path)).Order()];
        }

        Assert.Equal(FilesAfter(trace: true, finish: true), FilesAfter(trace: false, finish: false));
        Assert.Equal(["bills.csv", "prices.csv", "summary.json"], FilesAfter(trace: false, finish: true));
    }

    [Fact]
    public void Users_own_price_file_is_not_overwritten()
    {
        using var scratch = new Scratch();
        scratch.Write("prices.csv", "time,price\n2026-01-01T00:00Z,0.3\n");

        Assert.Throws<BadInputException>(() => new ResultFiles(scratch.Folder, trace: false));
    }

    [Fact]
    public void Out_that_names_a_file_is_refused()
    {
        using var scratch = new Scratch();

        Assert.Throws<BadInputException>(() => new ResultFiles(scratch.Write("taken", "mine"), trace: false));
    }

    [Fact]
    public void Table_shows_names_as_text_and_fits_a_narrow_terminal()
    {
        var lines = Print(Play.Through(Neighbours));

        Assert.Contains(
            lines, line => line.Contains("=shop[red]") && line.TrimEnd().EndsWith("0.66", StringComparison.Ordinal));
    }

    [Fact]
    public void Table_of_a_large_community_shows_both_ends_and_sums_the_rest()
    {
        var lines = Print(Play.Through(Neighbours, "participants.farm.count=1999"));

        Assert.InRange(lines.Length, 25, 40);
        Assert.Contains(lines, line => line.Contains("(1,980 others)"));
    }

    [Fact]
    public void Repeated_warnings_are_counted_and_their_list_is_bounded()
    {
        var log = new WarningLog();
        for (var i = 0; i < 1000; i++)
        {
            log.Add("Again.");
            log.Add($"Number {i}.");
        }

        Assert.Equal("Again. (1,000 times)", log.Sentences.First());
        Assert.Equal(101, log.Sentences.Count());
    }

    private static string[] Print(Summary summary)
    {
        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No });
        console.Profile.Width = 80;
        BillsTable.Print(summary, console);
        return text.ToString().Split('\n');
    }
}
