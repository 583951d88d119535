namespace Exchange.Simulator.Files;

/// <summary>Mends a header whose cells do not each name one column.</summary>
internal static class HeaderRepair
{
    /// <summary>Between spaces, a unit belongs to the heading before it, and a time is a cell apart.</summary>
    public static Row OfSpacedText(Row header, Row first)
    {
        var cells = new List<string>();
        foreach (var cell in header.Cells)
        {
            if (cell is ['(' or '[', ..] && cells.Count > 0)
            {
                cells[^1] += $" {cell}";
            }
            else
            {
                cells.Add(cell);
            }
        }

        var clock = Array.FindIndex(first.Cells, cell => Column.Parse(cell) is { Date: null });
        if (first.Cells.Length == cells.Count + 1 && clock > 0)
        {
            cells.Insert(clock, cells[clock - 1]);
        }

        return header with { Cells = [.. cells] };
    }

    /// <summary>
    /// Tells headings such as "kWh" and "kWh" apart by what stands above them, or else by their numbers.
    /// </summary>
    public static string[] Distinct(string[] headings, IReadOnlyList<Row> preamble)
    {
        var twins = headings.Index().Where(heading => heading.Item != "").GroupBy(heading => heading.Item)
            .Where(alike => alike.Count() > 1)
            .Where(alike => Vocabulary.MeaningOf(alike.Key, Unit.Find(alike.Key)) == Meaning.Amount)
            .Select(alike => alike.Select(heading => heading.Index).ToList());
        var distinct = headings.ToArray();
        foreach (var columns in twins)
        {
            var above = preamble.TakeLast(8).Where(row => columns.TrueForAll(column => row[column] != "")).ToList();
            var telling = above.FindAll(row => columns.Exists(column => row[column] != row[columns[0]]));
            var notes = above.FindAll(row => telling.Contains(row) || Unit.Find(row[columns[0]]) is not null);
            foreach (var column in columns)
            {
                var words = notes.Select(row => row[column]).Append(headings[column]);
                distinct[column] = string.Join(' ', telling.Count > 0 ? words : words.Append($"#{column + 1}"));
            }
        }

        return distinct;
    }
}
