using System.Globalization;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Terminal;
using Spectre.Console;

namespace Exchange.Simulator.Results;

/// <summary>The table of bills and savings that a run ends on.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class BillsTable
{
    private const int MostRows = 40;
    private const int RowsAtEachEnd = 10;
    private const int MostItems = 6;

    /// <summary>Prints a summary, but for its warnings, which belong on standard error.</summary>
    public static void Print(Summary summary, IAnsiConsole console)
    {
        var count = summary.Participants.Count;
        var heading = $"{summary.Name}: {Count(count, "participant")}, {Count(summary.Slots, "slot")} "
            + $"of {SlotLength(summary.SlotSeconds)}. Energy in kWh, money in {summary.Currency}.";
        console.Write(Output.Cell(heading + "\n", new Style(decoration: Decoration.Bold)));
        console.Write(Build(summary, ColumnsFor(summary.Community)));
        if (BillItem.Of(summary.Community) is [_, ..] items)
        {
            console.Write(Output.Cell("What the bills are made of\n", new Style(decoration: Decoration.Bold)));
            console.Write(Build(summary, ColumnsFor(items)));
        }

        if (count > MostRows)
        {
            console.WriteLine($"These save most and least. --json and --out list all {count:N0}.");
        }

        foreach (var line in RunRemarks.Of(summary))
        {
            console.WriteLine(Output.Printable(line));
        }
    }

    internal static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Two decimals, with no minus sign on what rounds to zero.</summary>
    internal static string Amount(decimal amount) =>
        Math.Round(amount, 2, MidpointRounding.AwayFromZero).ToString("N2", CultureInfo.InvariantCulture);

    internal static string Kwh(decimal energy) =>
        energy.ToString(Math.Abs(energy) < 1000 ? "N1" : "N0", CultureInfo.InvariantCulture);

    private static Table Build(Summary summary, List<Column> columns)
    {
        var everyone = summary.Participants.Values;
        var table = new Table().Border(TableBorder.Simple);
        table.AddColumn(new TableColumn("Participant").Footer("Community").PadRight(0));
        foreach (var column in columns)
        {
            var total = column.Format(everyone.Sum(column.Value));
            var title = Output.Cell(column.Title);
            table.AddColumn(new TableColumn(title).Footer(total).RightAligned().NoWrap().Padding(0, 0));
        }

        foreach (var (name, members) in Rows(summary))
        {
            table.AddRow([Output.Cell(name), .. columns.Select(column => column.Cell(members.Sum(column.Value)))]);
        }

        return table;
    }

    private static List<Column> ColumnsFor(CommunitySummary community)
    {
        var shed = community.UnservedKwh > 0 || community.UnservedAloneKwh > 0;
        List<Column> columns =
        [
            new("Load", total => total.LoadKwh, Kwh),
            new("Generated", total => total.GenerationKwh, Kwh),
            new("Bought", total => total.BoughtKwh, Kwh),
            new("Sold", total => total.SoldKwh, Kwh),
        ];
        if (shed)
        {
            columns.Add(new("Unserved", total => total.UnservedKwh, Kwh));
        }

        columns.Add(new("Bill", total => total.Bill, Amount));
        columns.Add(new("Alone", total => total.BillAlone, Amount));
        columns.Add(new("Saving", total => total.Saving, Amount, Coloured: true));
        return columns;
    }

    /// <summary>The contracts' part, each item, and their sum. Items that would not fit share a column.</summary>
    private static List<Column> ColumnsFor(List<BillItem> items)
    {
        var columns = items.ConvertAll(item => new Column(Spelling.Short(item.Title), item.Amount, Amount));
        if (items.Count > MostItems)
        {
            var rest = items[(MostItems - 2)..^1];
            Column others = new($"{rest.Count} more", total => rest.Sum(item => item.Amount(total)), Amount);
            columns = [.. columns[..(MostItems - 2)], others, columns[^1]];
        }

        return
        [
            new("Energy", total => total.Bill - items.Sum(item => item.Amount(total)), Amount),
            .. columns,
            new("Bill", total => total.Bill, Amount),
        ];
    }

    /// <summary>Everyone, or in a large community those who save most and least, with the rest as one row.</summary>
    private static (string Name, ParticipantSummary[] Members)[] Rows(Summary summary)
    {
        var rows = summary.Participants.Select(pair => (Name: pair.Key, Members: new[] { pair.Value })).ToArray();
        if (rows.Length <= MostRows)
        {
            return rows;
        }

        rows = [.. rows.OrderByDescending(row => row.Members[0].Saving)];
        var rest = rows[RowsAtEachEnd..^RowsAtEachEnd].SelectMany(row => row.Members).ToArray();
        return [.. rows[..RowsAtEachEnd], ($"({rest.Length:N0} others)", rest), .. rows[^RowsAtEachEnd..]];
    }

    private static string SlotLength(int seconds) =>
        seconds % 3600 == 0 ? $"{seconds / 3600} h" : seconds % 60 == 0 ? $"{seconds / 60} min" : $"{seconds} s";

    private sealed record Column(
        string Title, Func<ParticipantSummary, decimal> Value, Func<decimal, string> Format, bool Coloured = false)
    {
        public Text Cell(decimal value) => Coloured && Math.Abs(value) >= 0.005m
            ? new Text(Format(value), new Style(value > 0 ? Color.Green : Color.Red))
            : new Text(Format(value));
    }
}
