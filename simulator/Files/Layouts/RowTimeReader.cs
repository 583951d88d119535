using System.Globalization;
using System.Runtime.CompilerServices;
using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>Reads when each row of a table applies.</summary>
internal sealed class RowTimeReader
{
    private readonly TableLayout _layout;
    private readonly TimeColumns _columns;
    private readonly ReadingCollector _collector;
    private readonly bool _zoneIsAssumed;
    private readonly DateTimeZone _zone;
    private readonly Dictionary<long, int> _highestOfDay = [];
    private readonly Dictionary<string, int?> _offsets = [];
    private readonly bool _hasBareClocks;
    private readonly int _stampSeconds;
    private readonly int _lowestNumber;
    private readonly int _numberSeconds;
    private DateOrder? _order;
    private Stamp _date;
    private long _midnight;
    private (long First, long Last) _written = (long.MaxValue, long.MinValue);
    private (long Midnight, int First, int Last, int Step, int Run) _day;
    private bool _sawEndOfDay;
    private bool _sawClock;
    private bool _sawUtc;

    public RowTimeReader(TableLayout layout, TimeColumns columns, ReadingCollector collector, Dialect dialect)
    {
        (_layout, _columns, _collector) = (layout, columns, collector);
        var options = collector.Options;
        var zone = StatedZone() ?? options.TimeZone ?? dialect.Zone ?? options.DefaultZone;
        (_zone, _zoneIsAssumed, _order) = (zone ?? DateTimeZone.Utc, zone is null, options.Dates);
        (Wall, _stampSeconds) = (new WallClock(_zone), dialect.StampSeconds);
        _hasBareClocks = columns.Clock?.HasBareClocks == true;
        if (columns.Number is not null)
        {
            (_lowestNumber, _numberSeconds) = SurveyNumbers();
        }
    }

    public WallClock Wall { get; }

    /// <summary>The number in <c>7</c>, <c>07-08</c> or <c>H7</c>.</summary>
    public static int? NumberIn(ReadOnlySpan<char> cell)
    {
        cell = cell.TrimStart("HEhe ");
        cell = cell.IndexOfAny('-', '–') is > 0 and var at ? cell[..at] : cell.TrimEnd("hAB ");
        return int.TryParse(cell, NumberStyles.AllowTrailingWhite, CultureInfo.InvariantCulture, out var number)
            && number <= 300 ? number : null;
    }

    /// <summary>The row's midnight on the clock, or null if it has no date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long? ReadDate(RowReader row, out Stamp stamp)
    {
        stamp = default;
        if (_columns.Date is not { } column)
        {
            return ReadDateParts(row);
        }

        var cell = column.StartOf(row[column.Index]);
        if (cell.IsEmpty && _columns.Clock is not null && _date.Date is not null)
        {
            return _midnight;
        }

        if (!StampParser.TryParse(cell, out stamp) || stamp.Date is null)
        {
            return null;
        }

        if (stamp.Date != _date.Date || stamp.IsOpen != _date.IsOpen)
        {
            if (Midnight(stamp) is not { } midnight)
            {
                return null;
            }

            (_date, _midnight) = (stamp, midnight);
        }

        return _midnight;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowTime? Read(RowReader row)
    {
        if (ReadDate(row, out var stamp) is not { } midnight)
        {
            return null;
        }

        if (_columns.Number is not null && _columns.Minute is null)
        {
            return NumberIn(row[_columns.Number.Index]) is { } number && number >= _lowestNumber
                ? Wall.Numbered(midnight, number - _lowestNumber, _numberSeconds, IntervalsOn(midnight))
                : null;
        }

        if (!ReadClock(row, ref stamp))
        {
            return null;
        }

        stamp.Clock = stamp.Clock is { } written ? Regular(midnight, written) : null;
        var local = midnight + (stamp.Clock ?? 0);
        _written = (Math.Min(_written.First, local), Math.Max(_written.Last, local));
        _sawEndOfDay |= stamp.Clock == Stamp.Day;
        _sawClock |= stamp.Clock > 0;
        _sawUtc |= stamp.Offset == 0;
        var moment = stamp.Offset is { } offset ? new RowTime(local - offset) : Wall.Resolve(local);
        moment = stamp.Clock > Stamp.Day ? moment with { Fit = ClockFit.Never } : moment;
        return (_columns.EndDate ?? _columns.EndClock) is null
            ? moment
            : moment with { Seconds = ReadLength(row, midnight, local, moment.Time, stamp) };
    }

    /// <summary>Tells the collector what only all the rows together show.</summary>
    public void Finish()
    {
        _collector.HasClockTimes = Wall.WasUsed;
        _collector.IsDaily = !_sawClock && _columns.Date?.Stamps[0].Clock is null && _columns.Clock is null;
        if (_zoneIsAssumed && Wall.WasUsed)
        {
            _collector.Warnings.Add(
                "The times have no offset, and are read as UTC. The setting 'timezone' changes that.");
        }

        var (first, last) = (Stamp.TimeOfDay(_written.First), Stamp.TimeOfDay(_written.Last));
        var saysStart = (_columns.Clock ?? _columns.Date)?.Says(Vocabulary.Start) == true;
        _collector.Stamps ??= _columns.StampsAreEnds || (_sawEndOfDay && first > 0) ? StampPosition.End
            : saysStart ? StampPosition.Start
            : null;
        _collector.FirstClockIfEnds = last == 0 && !_sawUtc && _written.Last > _written.First ? first : 0;
    }

    /// <summary>
    /// Mends two habits: starting an interval a second after the last one ended, and writing the midnight that ends a
    /// day as 00:00 of the same date.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Regular(long midnight, int clock)
    {
        var hasEnd = (_columns.EndDate ?? _columns.EndClock) is not null;
        clock -= hasEnd && clock % 300 == 1 && _day.Step != 1 ? 1 : _stampSeconds > 1 ? clock % _stampSeconds : 0;
        if (midnight != _day.Midnight)
        {
            _day = (midnight, clock, clock, _day.Step, 0);
        }
        else if (clock == 0 && _day.First > 0 && _day.Run >= 3 && _day.Last + _day.Step == Stamp.Day && !hasEnd)
        {
            return Stamp.Day;
        }
        else if (clock != _day.Last)
        {
            var step = clock - _day.Last;
            _day = (midnight, Math.Min(_day.First, clock), clock, step, step == _day.Step ? _day.Run + 1 : 1);
        }

        return clock;
    }

    private long? Midnight(Stamp stamp) =>
        stamp.Midnight(stamp.IsOpen ? _order ??= DateOrders.Survey(_layout, _columns, _collector.Warnings) : default);

    private int IntervalsOn(long midnight) =>
        _lowestNumber == 0 && _highestOfDay[midnight] * _numberSeconds < Stamp.Day
            ? Stamp.Day / _numberSeconds
            : _highestOfDay[midnight] + 1 - _lowestNumber;

    private long? ReadDateParts(RowReader row)
    {
        int Part(Column column) =>
            int.TryParse(row[column.Index], CultureInfo.InvariantCulture, out var part) ? part : -1;
        var year = _columns.Year is null ? ReadingCollector.TypicalYear : Stamp.FullYear(Part(_columns.Year));
        return Stamp.Midnight(year, Part(_columns.Month!), Part(_columns.Day!));
    }

    private bool ReadClock(RowReader row, ref Stamp stamp)
    {
        if (_columns.Clock is { } column)
        {
            var cell = column.StartOf(row[column.Index]);
            var clock = _hasBareClocks ? new Stamp { Clock = Column.BareClock(cell) } : Column.Parse(cell);
            (stamp.Clock, stamp.Offset) = (clock?.Clock, clock?.Offset);
        }
        else if (_columns.Minute is not null)
        {
            stamp.Clock = (NumberIn(row[_columns.Number!.Index]) * 3600) + (NumberIn(row[_columns.Minute.Index]) * 60);
        }

        if (_columns.Zone is not null && stamp.Offset is null)
        {
            var name = row[_columns.Zone.Index];
            if (!_offsets.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var offset))
            {
                _offsets[name.ToString()] = offset =
                    Column.Parse($"00:00 {(name is [>= '0' and <= '9', ..] ? "+" : "")}{name}")?.Offset;
            }

            stamp.Offset = offset;
        }

        return stamp.Clock is not null || (_columns.Clock ?? _columns.Minute) is null;
    }

    /// <summary>
    /// The seconds to the row's end; zero where its neighbours tell that better, as at a clock change.
    /// </summary>
    private int ReadLength(RowReader row, long midnight, long local, long time, Stamp start)
    {
        Stamp? Cell(Column? column) => column is null ? null : Column.Parse(column.EndOf(row[column.Index]));
        var (date, clock) = (Cell(_columns.EndDate), Cell(_columns.EndClock ?? _columns.EndDate));
        if (clock is not { } end || end.Clock is null)
        {
            return 0;
        }

        var until = (date is { } day ? Midnight(day) ?? midnight : midnight) + end.Clock.Value;
        until += until <= local && (end.Clock == 0 || local - until > Stamp.Day / 2) ? Stamp.Day : 0;
        var seconds = end.Offset is { } offset ? until - offset - time
            : start.Offset is not null ? until - local
            : until - local > Stamp.Day / 2 ? Wall.Resolve(until).Time - time
            : Wall.IsNearChange(local) ? 0
            : until - local;

        // An end may be written as the last minute or second of its interval.
        seconds += seconds % 60 == 59 ? 1 : seconds % 300 == 240 && end.Clock % 300 == 240 ? 60 : 0;
        return seconds is > 0 and < 400 * Stamp.Day ? (int)seconds : 0;
    }

    private (int Lowest, int Seconds) SurveyNumbers()
    {
        var (lowest, highest) = (1, 0);
        using var rows = _layout.OpenRows();
        while (rows.Read())
        {
            if (ReadDate(rows, out _) is { } midnight && NumberIn(rows[_columns.Number!.Index]) is { } number)
            {
                _highestOfDay[midnight] = Math.Max(number, _highestOfDay.GetValueOrDefault(midnight));
                (lowest, highest) = (Math.Min(lowest, number), Math.Max(highest, number));
            }
        }

        var column = _columns.Number!;
        var stamps = _collector.Options.Stamps ?? (column.IsEnd ? StampPosition.End : null);
        if (lowest == 1 && highest < 24 && _columns.Minute is null && stamps is null)
        {
            throw _layout.Source.Error(
                $"The numbers under {Words.Quote(column.Name)} reach neither 0 nor 24, so 1 could start or end at "
                    + "01:00.",
                ReadOptions.Advise("stamps", "start or end"));
        }

        return (stamps == StampPosition.Start && highest < 24 ? 0 : lowest, TimeColumns.SecondsOfOneIn(highest));
    }

    private DateTimeZone? StatedZone()
    {
        var heading = $"{_columns.Date?.Heading} {_columns.Clock?.Heading}";
        var names = heading.Split('(', ')', '[', ']', ' ', ',')
            .SelectMany(word => word.Split('_').Prepend(word))
            .Select(word => word.EndsWith("UTC", StringComparison.Ordinal) ? "UTC" : word)
            .Where(word => word.Length > 2)
            .Concat(_columns.Zone?.Cells.Take(1) ?? [])
            .Concat(_columns.Date?.Cells[0].Split(' ').Where(word => word is [>= 'A', ..] && word.Contains('/')) ?? [])
            .Concat(_layout.Stated(Vocabulary.Zone).Where(_ => _collector.Options.TimeZone is null));
        return names.Select(Zones.FindInText).FirstOrDefault(zone => zone is not null);
    }
}
