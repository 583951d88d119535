namespace Exchange.Simulator.Files;

/// <summary>Turns tables that are laid out for the eye into ones with a date in every row.</summary>
internal static class TableReshaper
{
    /// <summary>The same source in that shape, or null if it has none of the known ones.</summary>
    public static InputFile? Of(InputFile source) => DatesAcross(source) ?? DatesAsTitles(source);

    /// <summary>A column for each day or time, and a row for each time of day or sensor.</summary>
    private static InputFile? DatesAcross(InputFile source)
    {
        static int FirstDate(Row row) => Array.FindLastIndex(row.Cells, cell => !IsDate(cell) && !IsTotal(cell)) + 1;
        var sample = source.Sample.Take(FileLimits.PreambleRows + 2).ToList();
        var at = Enumerable.Range(0, Math.Max(0, sample.Count - 1)).FirstOrDefault(
            index => FirstDate(sample[index]) is > 0 and var first && IsDate(sample[index][first + 1])
                && sample[index + 1].Cells.Skip(first).Any(cell => Numeral.TryParse(cell, out _)),
            -1);
        if (at < 0)
        {
            return null;
        }

        var (header, labels) = (sample[at], FirstDate(sample[at]));
        var body = source.CopyRows(header.Line).FindAll(row => !IsTotal(row[0]));
        if ((long)body.Count * header.Cells.Length > FileLimits.TurnedCells)
        {
            throw source.Error(
                $"A table with its dates across is limited to {FileLimits.TurnedCells:N0} cells.",
                "Export it with a row for each time.");
        }

        var rows =
            from column in Enumerable.Range(labels, header.Cells.Length - labels)
            where IsDate(header[column])
            from row in body
            let names = Enumerable.Range(0, labels).Select(label => row[label])
            select new Row(row.Line, [header[column], .. names, row[column]]);
        var headings = header with { Cells = ["date", .. header.Cells[..labels], "value"] };
        return source.Reshaped(sample.Take(at).Append(headings).Concat(rows));
    }

    /// <summary>A date alone on its row, and under it that day's rows with only their time.</summary>
    private static InputFile? DatesAsTitles(InputFile source)
    {
        static bool IsTitle(Row row) => row.Cells is [var only] && IsDate(only);
        static int? Clock(Row row) => Column.Parse(row[0]) is { Date: null } stamp ? stamp.Clock : null;
        if (!source.Sample.Zip(source.Sample.Skip(1)).Any(pair => IsTitle(pair.First) && Clock(pair.Second) >= 0))
        {
            return null;
        }

        var rows = source.CopyRows(0);
        var (date, dated) = ("", new List<Row>(rows.Count));
        foreach (var (at, row) in rows.Index())
        {
            if (IsTitle(row))
            {
                date = row[0];
            }
            else if (Clock(row) is { } clock && date != "")
            {
                // In a day that is listed backwards, the first row is the midnight at its end.
                var isEnd = clock == 0 && IsTitle(rows[at - 1]) && at + 1 < rows.Count
                    && Clock(rows[at + 1]) > Stamp.Day / 2;
                dated.Add(row with { Cells = [$"{date} {(isEnd ? "24:00" : row[0])}", .. row.Cells[1..]] });
            }
            else
            {
                dated.Add(row);
            }
        }

        return source.Reshaped(dated);
    }

    private static bool IsDate(string cell) => Column.Parse(cell) is { Date: not null, IsNumber: false };

    private static bool IsTotal(string cell) => Vocabulary.Spell(cell).HasAny(Vocabulary.Total);
}
