using System.Text.RegularExpressions;

namespace Exchange.Simulator.Files;

/// <summary>A column that holds one interval of each day, in a table with a row a day.</summary>
/// <param name="Column">The column.</param>
/// <param name="Start">Seconds from midnight to the interval's start.</param>
internal sealed record DayPart(Column Column, int Start);

/// <summary>Which columns of a table say when a row applies.</summary>
internal sealed partial class TimeColumns
{
    public TimeColumns(TableLayout layout, ReadOptions options)
    {
        var columns = layout.Columns;
        Column? Part(string list) =>
            columns.FirstOrDefault(column =>
                column.IsNumeric && column.Cells.Count > 0 && TableLayout.IsPart(column.Spelt, list));

        var mapped = layout.Mapped(options, "date").Concat(layout.Mapped(options, "time")).ToList();
        var dated = columns.Where(column => column.HasDates).ToList();
        var written = dated.FindAll(column => !column.Stamps[0].IsNumber);
        dated = written.Count > 0
            ? dated.FindAll(column => written.Contains(column) || IsUnixTime(column))
            : dated.FindAll(column => column.Unit is null && !column.Meaning.IsEnergy());
        Date = mapped.Find(column => column.HasDates) ?? dated.MaxBy(Merit);
        if (Date is null)
        {
            (Year, Month, Day) = (Part(Vocabulary.Year), Part(Vocabulary.Month), Part(Vocabulary.DayOfMonth));
            if (Month is null || Day is null)
            {
                throw layout.Source.Error("No column holds dates.", ReadOptions.Advise("columns", "time=HEADING"));
            }
        }

        FindDayParts(columns, options);
        var clocks = columns.Where(column => (column.Stamps.Count > 0 && !column.HasDates) || column.HasBareClocks)
            .ToList();
        clocks.RemoveAll(column => column.Says(" duration | dauer |" + Vocabulary.Zone));
        if (DayParts.Count == 0 && Date?.Stamps.Exists(stamp => stamp.Clock > 0) != true)
        {
            var chosen = mapped.Find(column => !column.HasDates);
            Clock = chosen is null ? clocks.MinBy(column => column.IsEnd) : clocks.Find(column => column == chosen);
            Number = Clock is null
                ? chosen ?? Numbering(columns, Vocabulary.Hour) ?? Numbering(columns, Vocabulary.Period)
                : null;
            Minute = Number is null ? null : Part(Vocabulary.Minute);
        }

        Zone = columns.FirstOrDefault(column =>
            column.Says(Vocabulary.Zone) && !column.HasDates && column.Cells.Count > 0);
        StampsAreEnds = (Clock ?? Date) is { IsEnd: true };
        if (DayParts.Count == 0 && Number is null && !StampsAreEnds)
        {
            var end = layout.Mapped(options, "end").FirstOrDefault();
            EndDate = end is { HasDates: true } ? end
                : Date?.RangeMark is not null ? Date
                : dated.Find(column => column != Date && column.IsEnd && (column.Varies || Date?.Varies == false));
            EndClock = end is { HasDates: false } ? end
                : Clock?.RangeMark is not null ? Clock
                : clocks.Find(column =>
                    column != Clock && (column.IsEnd || (clocks.Count == 2 && !column.Says("utc|local"))));
            EndDate = Clock is not null && EndClock is null ? null : EndDate;
        }

        Column?[] used = [Date, Year, Month, Day, Clock, Number, Minute, Zone, EndDate, EndClock];
        if (mapped.Find(column => !used.Contains(column) && column.Stamps.Count == 0) is { } unfit)
        {
            throw layout.Source.Error(
                $"The column {Words.Quote(unfit.Name)} holds no dates or times.", "Name another in 'columns'.");
        }

        All = [.. used.OfType<Column>(), .. dated, .. clocks, .. DayParts.Select(part => part.Column)];
    }

    public Column? Date { get; }

    public Column? Year { get; }

    public Column? Month { get; }

    public Column? Day { get; }

    public Column? Clock { get; }

    /// <summary>The number of the hour, or of a shorter interval, in its day.</summary>
    public Column? Number { get; }

    public Column? Minute { get; }

    public Column? Zone { get; }

    public Column? EndDate { get; }

    public Column? EndClock { get; }

    /// <summary>Whether the heading says so.</summary>
    public bool StampsAreEnds { get; }

    public List<DayPart> DayParts { get; private set; } = [];

    public int DayPartSeconds { get; private set; }

    public HashSet<Column> All { get; }

    /// <summary>The length of an interval of which a day has about so many.</summary>
    public static int SecondsOfOneIn(int count) =>
        count switch { <= 25 => 3600, <= 50 => 1800, <= 100 => 900, <= 150 => 600, _ => 300 };

    // Of several dates in a row, the one that changes is the reading's; its start and a stated offset are best.
    private static int Merit(Column column) =>
        (column.Says(" revis| updated | created | modif| publi| registrering") ? 0 : 16)
        + (column.Varies ? 8 : 0)
        + (column.IsEnd ? 0 : 2)
        + (column.Stamps.Exists(stamp => stamp.Clock > 0) ? 4 : 0)
        + (column.Stamps[0].Offset is not null || column.Says(" utc | gmt ") ? 1 : 0);

    private static bool IsUnixTime(Column column) =>
        column.Says(" epoch| unix| timestamp ") && column.Stamps[0].Offset is not null;

    private static Column? Numbering(IReadOnlyList<Column> columns, string list) => columns.FirstOrDefault(column =>
        column.Says(list) && column.Unit is null && column.Cells.Count > 0 && !column.HasDates
        && (column.Varies || list == Vocabulary.Hour)
        && column.Cells.Count(cell => RowTimeReader.NumberIn(cell) is not null) * 2 > column.Cells.Count);

    [GeneratedRegex(@"[0-9]{1,2}[:h][0-9]{2}(:[0-9]{2})?( ?[ap]m)?|[0-9]{1,2} ?[ap]m", RegexOptions.IgnoreCase)]
    private static partial Regex ClockInHeading();

    [GeneratedRegex(@"^[^0-9]{0,12}([0-9]{1,3})( ?- ?[0-9]{1,2})?[^0-9]{0,8}$")]
    private static partial Regex NumberInHeading();

    private void FindDayParts(IReadOnlyList<Column> columns, ReadOptions options)
    {
        const int fewest = 23;
        var numeric =
            columns.Where(column => column.IsNumeric && column != Date && column.Meaning != Meaning.Other).ToList();
        if (numeric.Count < fewest || Date?.Stamps.Exists(stamp => stamp.Clock > 0) == true)
        {
            return;
        }

        var timed = numeric
            .Select(column =>
                new DayPart(column, Column.Parse(ClockInHeading().Match(column.Heading).Value)?.Clock ?? -1))
            .Where(part => part.Start >= 0)
            .ToList();
        if (timed.Count >= fewest && timed[1].Start > timed[0].Start)
        {
            // Labels that run from 00:30 to midnight are ends.
            var seconds = DayPartSeconds = timed[1].Start - timed[0].Start;

            // Some Ontario utilities head the last hour "12 pm", like noon.
            timed[^1] = timed[^1].Start == Stamp.Day / 2 ? timed[^1] with { Start = 0 } : timed[^1];
            var ends = options.Stamps is { } stated ? stated == StampPosition.End : timed[0].Start == seconds;
            DayParts = ends
                ? timed.ConvertAll(part => part with { Start = (part.Start == 0 ? Stamp.Day : part.Start) - seconds })
                : timed;
            return;
        }

        var numbered = numeric
            .Select(column =>
                new DayPart(
                    column, RowTimeReader.NumberIn(NumberInHeading().Match(column.Heading).Groups[1].Value) ?? -1))
            .Where(part => part.Start >= 0)
            .ToList();
        var isDay = numbered.Count is 24 or 25 or 48 or 50 or 96 or 100 or 144 or 288;
        if (isDay && numbered[0].Start <= 1 && numbered.Select((part, at) => part.Start - at).Distinct().Count() == 1
            && Numbering(columns.Except(numbered.Select(part => part.Column)).ToList(), Vocabulary.Hour) is null
            && !columns.Any(column => column.Stamps.Count > 0 && !column.HasDates))
        {
            DayPartSeconds = SecondsOfOneIn(numbered.Count);
            DayParts = [.. numbered.Select((part, at) => part with { Start = at * DayPartSeconds })];
        }
    }
}
