using Spectre.Console;

namespace Exchange.Wallet.Terminal;

/// <summary>The two shapes in which the wallet prints for people.</summary>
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

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => Output.Cell(cell)));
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
}
