using System.Globalization;
using Spectre.Console;

namespace Exchange.Wallet.Terminal;

/// <summary>The two shapes in which the wallet prints for people.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Tables
{
    /// <summary>Prints rows, if there are any. A heading that starts with <c>&gt;</c> is over numbers.</summary>
    public static void Rows(string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var heading in headings)
        {
            var column = new TableColumn(Output.Cell(heading.TrimStart('>'), new Style(decoration: Decoration.Bold)));
            table.AddColumn(heading.StartsWith('>') ? column.RightAligned().NoWrap() : column);
        }

        var all = rows.ToList();
        var decimals = headings
            .Select((heading, i) => heading.StartsWith('>') && all.Count > 0 ? all.Max(row => DecimalsIn(row[i])) : 0)
            .ToList();
        foreach (var row in all)
        {
            table.AddRow(row.Select((cell, i) => Output.Cell(WithDecimals(cell, decimals[i]))));
        }

        if (table.Rows.Count > 0)
        {
            Output.Results.Write(table);
        }
    }

    /// <summary>Prints one labelled value on each line.</summary>
    public static void Facts(params (string Label, string Value)[] facts)
    {
        var width = facts.Max(fact => fact.Label.Length) + 2;
        Array.ForEach(facts, fact => Line(fact.Label.PadRight(width) + fact.Value));
    }

    public static void Line(string text) => Console.Out.WriteLine(Output.Printable(text));

    /// <summary>Adds zeros to a number, so that the points of a column line up.</summary>
    private static string WithDecimals(string cell, int decimals) =>
        DecimalsIn(cell) is > 0 and var has && has < decimals ? cell + new string('0', decimals - has) : cell;

    private static int DecimalsIn(string cell) =>
        decimal.TryParse(cell, NumberStyles.Number, CultureInfo.InvariantCulture, out var number) ? number.Scale : 0;
}
