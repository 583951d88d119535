using System.Buffers;
using System.Globalization;

namespace Exchange.Simulator.Files;

/// <summary>One column of a table: its heading, and what its first cells look like.</summary>
internal sealed class Column
{
    private static readonly SearchValues<char> s_numerals = SearchValues.Create("0123456789.,-+ \u00A0");

    private static readonly string[] s_rangeMarks =
        [" - ", " – ", "–", " to ", "\u00A0to", " bis ", " à ", " tot ", " a ", "~", "/", "-"];

    public Column(int index, string heading, IReadOnlyList<Row> rows)
    {
        (Index, Heading, Spelt) = (index, heading, Vocabulary.Spell(heading));
        Cells = [.. rows.Select(row => row[index]).Where(cell => !Numeral.IsMissing(cell))];
        RangeMark = Cells.Count == 0 ? null : Array.Find(s_rangeMarks, IsRangeMark);
        Stamps = [.. Cells.Select(cell => Parse(StartOf(cell))).OfType<Stamp>()];
        Stamps = Stamps.Count * 2 > Cells.Count ? Stamps : [];
        Suffix = Cells.Take(1).Select(SuffixOf).FirstOrDefault();
        IsNumeric = Cells.Count(cell => NumberIn(cell) is not null) * 2 >= Cells.Count;
        Unit = Unit.Find(heading) ?? (Suffix is null ? null : Unit.Find(Suffix));
        Meaning = Vocabulary.MeaningOf(heading, Unit);
    }

    public int Index { get; }

    public string Heading { get; }

    /// <summary>The heading as <see cref="Vocabulary"/> spells it.</summary>
    public string Spelt { get; }

    public string Name => Heading == "" ? $"column {Index + 1}" : Heading;

    public List<string> Cells { get; }

    /// <summary>The cells as dates or times; empty unless most are.</summary>
    public List<Stamp> Stamps { get; }

    /// <summary>What stands between two times in one cell, as in <c>00:00 - 00:15</c>.</summary>
    public string? RangeMark { get; }

    /// <summary>A unit written in each cell, as in <c>0.25 kWh</c>.</summary>
    public string? Suffix { get; }

    public bool IsNumeric { get; }

    public Unit? Unit { get; }

    public Meaning Meaning { get; }

    public bool HasDates => Stamps.Exists(stamp => stamp.Date is not null);

    public bool Varies => Cells.Exists(cell => cell != Cells[0]);

    /// <summary>Whether the cells are clock times without a colon, such as 0030, 00.30 or Excel's 0.25.</summary>
    public bool HasBareClocks =>
        Unit is null && Says(Vocabulary.Hour) && Cells.Exists(cell => cell.Length > 2)
        && Cells.TrueForAll(cell => BareClock(cell) % 300 == 0);

    public bool IsEnd => Says(Vocabulary.End) && !Says(Vocabulary.Start) && RangeMark is null;

    public static Stamp? Parse(ReadOnlySpan<char> cell) => StampParser.TryParse(cell, out var stamp) ? stamp : null;

    public static int? BareClock(ReadOnlySpan<char> cell)
    {
        if (cell is ['0', '.' or ',', ..] && Numeral.TryParse(cell, out var share))
        {
            return (int)Math.Round(share.ToDouble() * 1440) * 60;
        }

        var isDotted = cell is [_, _, '.', _, _] or [_, _, '.', _, _, ' ' or '.', ..];
        ReadOnlySpan<char> bare = isDotted ? [cell[0], cell[1], cell[3], cell[4]] : [];
        return ushort.TryParse(isDotted ? bare : cell, NumberStyles.None, null, out var digits)
            && digits <= 2400 && digits % 100 < 60
            ? (digits / 100 * 3600) + (digits % 100 * 60)
            : null;
    }

    public bool Says(string list) => Spelt.HasAny(list);

    public ReadOnlySpan<char> StartOf(ReadOnlySpan<char> cell) =>
        RangeMark is not null && cell.LastIndexOf(RangeMark) is > 0 and var at ? cell[..at].Trim() : cell;

    public ReadOnlySpan<char> EndOf(ReadOnlySpan<char> cell) =>
        RangeMark is null
            ? cell
            : cell.LastIndexOf(RangeMark) is > 0 and var at ? cell[(at + RangeMark.Length)..].Trim() : [];

    public ReadOnlySpan<char> WithoutSuffix(ReadOnlySpan<char> cell) =>
        Suffix is not null && cell.EndsWith(Suffix) ? cell[..^Suffix.Length].Trim() : cell;

    /// <summary>
    /// Dashboards write 850 W above 1.2 kW. This gives such a cell's number, and what brings it to the column's unit.
    /// </summary>
    public (string Number, double Factor)? InOtherUnit(string cell) =>
        Suffix is not null && SuffixOf(cell) is { } suffix
        && (Unit.Find(suffix), Unit.Find(Suffix)) is ({ Zero: 0 } own, { Zero: 0 } usual)
        && own.Dimension == usual.Dimension
            ? (cell[..^suffix.Length].Trim(), own.Factor / usual.Factor)
            : null;

    /// <summary>A first look at a cell's value, which leaves its decimal mark unchecked.</summary>
    public double? NumberIn(string cell) =>
        Numeral.TryParse(WithoutSuffix(cell), out var numeral) ? numeral.ToDouble()
        : InOtherUnit(cell) is { } other && Numeral.TryParse(other.Number, out numeral)
            ? numeral.ToDouble() * other.Factor
            : null;

    public static string? SuffixOf(string cell)
    {
        var length = cell.AsSpan().IndexOfAnyExcept(s_numerals);
        return length > 0 && cell.Length - length <= 10 && !Numeral.TryParse(cell, out _)
            && Unit.Find(cell[length..]) is not null
            ? cell[length..]
            : null;
    }

    private bool IsRangeMark(string mark)
    {
        var cells = Cells.Take(7).ToList();
        var ranges = new List<(Stamp From, Stamp To)>();
        foreach (var cell in cells)
        {
            if (cell.LastIndexOf(mark, StringComparison.Ordinal) is > 0 and var at
                && Parse(cell.AsSpan(0, at)) is { } from
                && Parse(cell.AsSpan(at + mark.Length)) is { } to)
            {
                ranges.Add((from, to));
            }
        }

        // In "2024-01-01 00:00-08:00" the second part is an offset, unless it moves on with the first.
        return ranges.Count * 2 > cells.Count
            && (mark != "-" || ranges[0].From.Date is null || ranges.DistinctBy(range => range.To.Clock).Count() > 2);
    }
}
