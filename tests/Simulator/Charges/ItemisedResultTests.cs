using System.Text.Json;
using Exchange.Simulator.Results;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;
using Spectre.Console;
using static Exchange.Tests.Simulator.Charges.Charged;

namespace Exchange.Tests.Simulator.Charges;

public sealed class ItemisedResultTests
{
    private const string OddName = "tariff.charges.levy.name='=[red], \"x\"'";

    [Fact]
    public void Table_lists_each_charge_under_its_own_name()
    {
        var table = Print(Run(Street, OddName));

        Assert.Matches("""Energy +network +=\[red\], "x" +VAT +Bill""", table);
        Assert.Matches(@"shop +1\.00 +0\.30 +0\.10 +0\.28 +1\.68", table);
        Assert.DoesNotContain("taken to be free", table);
    }

    [Fact]
    public void Table_gathers_charges_that_would_not_fit()
    {
        var charges = Enumerable.Range(1, 9).Select(number => $"{{name: c{number}, per_kwh: 0.01}}");

        var table = Print(Run(Street, $"tariff.charges=[{string.Join(',', charges)}]"));

        Assert.Matches("c4 +5 more +VAT", table);
        Assert.Matches(@"0\.05 +0\.25 +0\.27 +1\.62", table);
    }

    [Fact]
    public void Table_says_what_is_assumed_without_charges() =>
        Assert.Contains("taken to be free of network charges, levies and VAT", Print(Run(Home)));

    [Fact]
    public void Table_names_sharing_where_members_lose_through_forecasts()
    {
        string[] erratic = ["duration=6h", "participants.shop.devices.load.kw=[5, 0]"];

        Assert.DoesNotContain("sharing", Print(Run(Street, erratic)));
        Assert.Matches(
            "1 participant pays more than alone.*'sharing'",
            Print(Run(Street, [.. erratic, "participants.shop.forecast=persistence"])));
    }

    [Fact]
    public void Json_has_charges_and_vat_with_or_without_any()
    {
        JsonElement Community(string yaml) =>
            JsonSerializer.Deserialize<JsonElement>(Run(yaml).Json()).GetProperty("community");

        Assert.Equal(0.3m, Community(Street).GetProperty("charges").GetProperty("network").GetDecimal());
        Assert.Empty(Community(Home).GetProperty("charges").EnumerateObject());
        Assert.Equal(0, Community(Home).GetProperty("vat").GetDecimal());
    }

    [Fact]
    public void Bills_file_gains_a_column_for_each_item_and_can_be_replaced_by_one_without()
    {
        using var scratch = new Scratch();
        string[] Bills(string yaml, params string[] assignments)
        {
            using var files = new ResultFiles(scratch.Folder, trace: true);
            files.Finish(Play.Start(Load(yaml, assignments), files).Finish());
            return File.ReadAllLines(scratch.PathOf("bills.csv"));
        }

        var lines = Bills(Street, OddName);

        Assert.EndsWith(",saving,charges.network,\"charges.=[red], \"\"x\"\"\",vat", lines[0]);
        Assert.EndsWith(",1.68,1.68,0,0.3,0.1,0.28", lines[2]);
        Assert.Contains(",1.68,1.68", File.ReadAllLines(scratch.PathOf("slots.csv"))[2]);
        Assert.EndsWith(",saving", Bills(Home, "duration=1h")[0]);
    }

    private static string Print(Summary summary)
    {
        using var text = new StringWriter();
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No });
        console.Profile.Width = 200;
        BillsTable.Print(summary, console);
        return text.ToString();
    }
}
