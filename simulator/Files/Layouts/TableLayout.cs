namespace Exchange.Simulator.Files;

/// <summary>A table of readings over time, divided into its preamble, its header and its columns.</summary>
internal sealed class TableLayout
{
    public const string NoRows = "There are no rows under the first line.";

    private const int ProfiledRows = 100;

    public static readonly string NoDates =
        $"No rows with a date and a number start within the first {FileLimits.PreambleRows} rows.";

    private TableLayout(InputFile source, int firstData)
    {
        var sample = source.Sample;
        var rows = sample.Skip(firstData).Take(ProfiledRows).ToList();
        var above = sample.Take(firstData).Reverse().SkipWhile(row => row.Cells.All(IsRule)).ToList();
        var header = above.Count > 0 && above[0].Cells.Length > 1 ? above[0] : null;
        header = header is not null && source.Separator == ' ' ? HeaderRepair.OfSpacedText(header, rows[0]) : header;
        var upper = header is not null && above.Count > 1 && IsSecondLine(header, above[1]) ? above[1] : null;
        var width = Math.Max(header?.Cells.Length ?? rows.Max(row => row.Cells.Length), upper?.Cells.Length ?? 0);

        Source = source;
        HasHeader = header is not null;
        LastHeaderLine = rows[0].Line - 1;
        Preamble = [.. above.Skip(header is null ? 0 : upper is null ? 1 : 2).Reverse()];
        var headings = Enumerable.Range(0, width).Select(at => $"{upper?[at]} {header?[at]}".Trim()).ToArray();
        Columns = [.. HeaderRepair.Distinct(headings, Preamble).Select((heading, at) => new Column(at, heading, rows))];
    }

    public InputFile Source { get; }

    public bool HasHeader { get; }

    public int LastHeaderLine { get; }

    public IReadOnlyList<Row> Preamble { get; }

    public IReadOnlyList<Column> Columns { get; }

    public static TableLayout Find(InputFile source)
    {
        static TableLayout? From(InputFile? source, Func<IReadOnlyList<Row>, int?> start) =>
            source is not null && start(source.Sample) is { } found ? new TableLayout(source, found) : null;
        return From(source, sample => UnderDateParts(sample) ?? FirstDated(sample, false))
            ?? From(TableReshaper.Of(source), sample => FirstDated(sample, false))
            ?? From(source, sample => FirstDated(sample, true))
            ?? throw source.Error(
                source.Sample is [var only] && !only.Cells.Any(IsValue) ? NoRows : NoDates,
                "The file needs a column of times, such as 2026-06-01T00:00, beside its values.");
    }

    /// <summary>Whether the lines above the header hold one of these <see cref="Vocabulary"/> fragments.</summary>
    public bool Mentions(string list) =>
        Preamble.SelectMany(row => row.Cells).Any(cell => Vocabulary.Spell(cell).HasAny(list));

    public RowReader OpenRows() => Source.OpenRows(LastHeaderLine);

    /// <summary>Whether each of these lists of <see cref="Vocabulary"/> fragments matches a heading.</summary>
    public bool Has(params string[] lists) => lists.All(list => Columns.Any(column => column.Says(list)));

    /// <summary>The columns that the user mapped to a role, by heading or number; no name maps none.</summary>
    public List<Column> Mapped(ReadOptions options, string role)
    {
        if (!options.Columns.TryGetValue(role, out var names) || names == "")
        {
            return [];
        }

        Column Find(string name) => Named(name) ?? throw Source.Error(
            $"There is no column {Words.Quote(name)} to read as {role}.",
            $"The columns are {Words.List(Columns.Select(column => column.Name))}.");
        return Named(names) is { } whole ? [whole] : [.. names.Split('+').Select(Find)];
    }

    /// <summary>What the preamble gives for a key: beside it, after its colon, or under it.</summary>
    public IEnumerable<string> Stated(string keys) =>
        from index in Enumerable.Range(0, Preamble.Count)
        let row = Preamble[index]
        from at in Enumerable.Range(0, row.Cells.Length)
        let parts = row[at].Split([':', '='], 2)
        where Vocabulary.Spell(parts[0]).HasAny(keys)
        from value in new[] { parts[^1], row[at + 1], index + 1 < Preamble.Count ? Preamble[index + 1][at] : "" }
        where value != ""
        select value.Trim();

    public double? StatedNumber(string keys) => Stated(keys)
        .Select(text => Numeral.TryParse(text, out var number) ? number.ToDouble() : (double?)null)
        .FirstOrDefault(number => number is not null);

    private static bool IsRule(string cell) => !cell.AsSpan().ContainsAnyExcept("-=_ ");

    /// <summary>Whether a row only adds units or formats to the headings above it.</summary>
    private static bool IsSecondLine(Row row, Row upper) =>
        upper.Cells.Length >= row.Cells.Length
        && row.Cells.Any(cell => cell.Length <= 9 && Unit.Find(cell) is not null)
        && !Vocabulary.Spell(string.Join(' ', row.Cells))
            .HasAny("date|time|datum|zeit|fecha|tijd|hora|start|beginn| von ")
        && !upper.Cells.Any(cell => Numeral.TryParse(cell, out _));

    private static int? UnderDateParts(IReadOnlyList<Row> sample)
    {
        for (var index = 0; index < Math.Min(sample.Count - 1, FileLimits.PreambleRows + 1); index++)
        {
            var (row, next) = (sample[index], sample[index + 1]);
            bool Names(string list) => Enumerable.Range(0, row.Cells.Length).Any(at =>
                row[at] is [> '9', ..] && IsPart(Vocabulary.Spell(row[at]), list)
                    && next[at] is [>= '0' and <= '9', ..]);
            if (Names(Vocabulary.Month) && Names(Vocabulary.DayOfMonth))
            {
                return index + 1;
            }
        }

        return null;
    }

    /// <summary>Whether a heading is one of these words and nothing more.</summary>
    public static bool IsPart(string spelt, string list) => spelt.AsSpan().Count(' ') == 2 && spelt.HasAny(list);

    /// <summary>The start of the first long run of rows with a date in one column and a number in another.</summary>
    private static int? FirstDated(IReadOnlyList<Row> sample, bool numbers)
    {
        (int? Start, int Length) best = (null, 0);
        for (var start = 0; start < Math.Min(sample.Count, FileLimits.PreambleRows + 2) && best.Length < 8; start++)
        {
            for (var at = 0; at < Math.Min(sample[start].Cells.Length, 64); at++)
            {
                if (!IsDate(sample[start][at], numbers))
                {
                    continue;
                }

                var run = sample.Skip(start).TakeWhile(row => IsDate(row[at], numbers) || Continues(row, at)).ToList();
                var hasValues =
                    run.Count >= 8 || run.Exists(row => row.Cells.Where((_, other) => other != at).Any(IsValue));
                var isLast = start + run.Count >= sample.Count - 20;
                best = hasValues && run.Count > best.Length && (run.Count >= 8 || isLast) ? (start, run.Count) : best;
            }
        }

        // A short table with one faulty date still starts at its first row, so that the fault is reported.
        while (best.Start is > 1 and var first && sample[first - 1].Cells.Length == sample[first].Cells.Length
            && sample[first - 1][0] is [>= '0' and <= '9', ..] && sample[first - 1].Cells.Any(IsValue)
            && sample[first - 1].Cells.Length < 24)
        {
            best.Start--;
        }

        return best.Start;
    }

    private static bool IsValue(string cell) => Numeral.TryParse(cell, out _) || Column.SuffixOf(cell) is not null;

    /// <summary>A date that is written once for its day leaves the cells under it empty.</summary>
    private static bool Continues(Row row, int at) => row[at] == "" && Column.Parse(row[at + 1]) is not null;

    private static bool IsDate(string cell, bool numbers) =>
        cell.Length >= 5 && cell.AsSpan().ContainsAnyInRange('0', '9')
        && (Column.Parse(cell) ?? StartOfRange(cell)) is { Date: not null } stamp && stamp.IsNumber == numbers;

    private static Stamp? StartOfRange(string cell) =>
        new Column(0, "", [new Row(0, [cell])]).Stamps is [var stamp] ? stamp : Column.Parse(cell.Split('-')[0]);

    /// <summary>The column with a heading, with or without its unit, or with a number from 1.</summary>
    public Column? Named(string name)
    {
        var key = Words.Key(name);
        var headed = Columns.Where(column => column.Heading != "" && key != "").ToList();
        return headed.Find(column => column.Heading == name.Trim())
            ?? headed.Find(column => Words.Key(column.Heading) == key)
            ?? headed.Find(column => Words.Key(column.Heading.Split('(', '[')[0]) == key)
            ?? Columns.FirstOrDefault(column => name.Trim() == $"{column.Index + 1}" || name == column.Name);
    }
}
