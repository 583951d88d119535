using System.Runtime.CompilerServices;
using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>The general reader: streams any table of readings over time into a collector.</summary>
internal sealed class TableReader
{
    private readonly TableLayout _layout;
    private readonly ReadingCollector _collector;
    private readonly Dialect _dialect;
    private readonly TimeColumns _time;
    private readonly ValueColumns _columns;
    private readonly RowTimeReader _clock;
    private readonly NumberReader _numbers;
    private readonly RowRegisters _registers;
    private readonly Column[] _keyColumns;
    private readonly Dictionary<string, RegisterReadings?[]> _tracks = [];
    private char[] _key = new char[256];
    private RegisterReadings?[]? _onlyTracks;
    private Row? _undated;

    private TableReader(TableLayout layout, ReadingCollector collector, Dialect dialect)
    {
        (_layout, _collector, _dialect) = (layout, collector, dialect);
        _time = new TimeColumns(layout, collector.Options);
        _columns = new ValueColumns(layout, _time, collector.Options, dialect.Ignores);
        _registers = new RowRegisters(layout, _columns, collector, dialect, _time.DayParts.Count > 0);
        _clock = new RowTimeReader(layout, _time, collector, dialect);
        _numbers = new NumberReader(layout.Source, layout.LastHeaderLine, collector.Options);
        _keyColumns =
            [.. _columns.Meters, .. _columns.Labels, .. _columns.Unit is { } unit ? [unit] : Array.Empty<Column>()];
    }

    public static DataFile Read(TableLayout layout, ReadOptions options, Dialect dialect)
    {
        var file = Record(layout, options, dialect).Finish();
        var place = (layout.StatedNumber(" latitude "), layout.StatedNumber(" longitude "));
        return file.Kind == DataKind.Weather
            && place is ( >= -90 and <= 90 and var north, >= -180 and <= 180 and var east)
            ? file with { Location = new Station(north, east, layout.StatedNumber(" elevation ") ?? 0) }
            : file;
    }

    public static ReadingCollector Record(TableLayout layout, ReadOptions options, Dialect dialect)
    {
        var collector = new ReadingCollector(layout.Source, dialect.Format, options)
        {
            KeepsEmptyRows = dialect.KeepsEmptyRows,
        };
        new TableReader(layout, collector, dialect).ReadRows();
        return collector;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows()
    {
        using var row = _layout.OpenRows();
        while (row.Read())
        {
            var isDated = _time.DayParts.Count > 0 ? ReadDay(row) : ReadInterval(row);
            if (!isDated)
            {
                PassOver(row);
            }
            else if (_undated is not null)
            {
                throw NoTime(_undated);
            }
            else if (row.Count > _layout.Columns.Count && Numeral.TryParse(row[_layout.Columns.Count], out _))
            {
                throw _layout.Source.Error(
                    $"The row has {row.Count} cells, but the table has {_layout.Columns.Count} columns.",
                    "If its numbers have a decimal comma, save the file with semicolons between the columns.",
                    row.Line);
            }
        }

        if (_undated is not null)
        {
            _collector.Warnings.Add($"Line {_undated.Line} has no time, and is left out as a total.");
        }

        if (_columns.Unused.Count > 0)
        {
            _collector.Warnings.Add(
                $"Read: {Words.List(_columns.Values.Select(value => value.Column.Name))}. Left out: "
                + $"{Words.List(_columns.Unused.Select(column => column.Name))}. The setting 'columns' changes that.");
        }

        if (_layout.StatedNumber(" multiplier |wandlerfaktor") is { } factor and not (0 or 1))
        {
            _collector.Warnings.Add(
                $"The file names a multiplier of {factor}. The values are taken to include it; check their total.");
        }

        _collector.Spare = _columns.Spare;
        _collector.IsMeterChosen = _collector.Options.Meter is { } meter && _layout.Has(Vocabulary.Spell(meter));
        _collector.IsTypicalYear = _time.Date is null && _time.Year is null;
        _clock.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadInterval(RowReader row)
    {
        if (_clock.Read(row) is not { } moment)
        {
            return false;
        }

        var tracks = TracksOf(row);
        for (var index = 0; index < tracks.Length; index++)
        {
            tracks[index]?.Add(moment, ReadValue(row, _columns.Values[index].Column), row.Line);
        }

        return true;
    }

    private bool ReadDay(RowReader row)
    {
        if (_clock.ReadDate(row, out _) is not { } midnight)
        {
            return false;
        }

        if (TracksOf(row)[0] is not { } track)
        {
            return true;
        }

        var seconds = _time.DayPartSeconds;
        var filled = _time.DayParts.FindLastIndex(part => !row[part.Column.Index].IsEmpty) + 1;
        var hasRoomToRepeat = _time.DayParts.Select(part => part.Start).Distinct().Count() < _time.DayParts.Count;
        foreach (var part in _time.DayParts)
        {
            var moment = _clock.Wall.Numbered(
                midnight, part.Start / seconds, seconds, hasRoomToRepeat ? Stamp.Day / seconds : filled);
            track.Add(moment, ReadValue(row, part.Column), row.Line);
        }

        return true;
    }

    /// <summary>Not a number where the cell has no value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ReadValue(RowReader row, Column column)
    {
        var cell = column.WithoutSuffix(row[column.Index]);
        return _numbers.TryRead(cell, column.Index, row.Line, out var numeral) ? numeral.ToDouble()
            : !Numeral.IsMissing(cell) ? ReadInOtherUnit(row[column.Index].ToString(), column, row.Line)
            : _dialect.EmptyIsZero ? 0
            : double.NaN;
    }

    private double ReadInOtherUnit(string cell, Column column, int line) =>
        column.InOtherUnit(cell) is { } other && _numbers.TryRead(other.Number, column.Index, line, out var numeral)
            ? numeral.ToDouble() * other.Factor
            : throw _layout.Source.Error(
                $"{Words.Quote(cell)} under {Words.Quote(column.Name)} is not a number.", "Correct or empty it.", line);

    /// <summary>
    /// Lets notes, totals and repeated headers pass, and refuses a reading whose time cannot be read.
    /// </summary>
    private void PassOver(RowReader reader)
    {
        var row = reader.Copy();
        var hasValue = _columns.Values.Exists(value =>
            row[value.Column.Index] != value.Column.Heading
            && value.Column.NumberIn(row[value.Column.Index]) is not null);
        var label = Vocabulary.Spell(string.Join(' ', row.Cells.Take(8)));
        if (!hasValue && _keyColumns.Length == 0 && _registers.OpenSection(row) is { } section)
        {
            _onlyTracks = [section];
        }

        if (!hasValue || row[0].StartsWith('#') || label.HasAny(Vocabulary.Summary))
        {
            return;
        }

        // A last row with numbers and no digit for a time is a total. The next reading, if any, shows that it is not
        // last.
        _undated ??= row[(_time.Date ?? _time.Month)!.Index].Any(char.IsAsciiDigit) ? throw NoTime(row) : row;
    }

    private BadInputException NoTime(Row row)
    {
        Column?[] columns = [_time.Date, _time.Year, _time.Month, _time.Day, _time.Clock, _time.Number, _time.Minute];
        var text = string.Join(' ', columns.OfType<Column>().Select(column => row[column.Index])).Trim();
        var remedy = Column.Parse(text) is { IsOpen: true }
            ? "Check that all dates have day and month in the same order, and that 'dates', if set, is that order."
            : "Write it like 2026-06-01T00:00, or remove the row.";
        return _layout.Source.Error($"{Words.Quote(text)} is not a date and time.", remedy, row.Line);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RegisterReadings?[] TracksOf(RowReader row)
    {
        if (_keyColumns.Length == 0)
        {
            return _onlyTracks ??= _registers.Open(row.Copy());
        }

        var length = 0;
        foreach (var column in _keyColumns)
        {
            var cell = row[column.Index];
            if (length + cell.Length >= _key.Length)
            {
                Array.Resize(ref _key, 2 * (length + cell.Length));
            }

            cell.CopyTo(_key.AsSpan(length));
            length += cell.Length;
            _key[length++] = '\n';
        }

        var lookup = _tracks.GetAlternateLookup<ReadOnlySpan<char>>();
        return lookup.TryGetValue(_key.AsSpan(0, length), out var tracks)
            ? tracks
            : lookup[_key.AsSpan(0, length)] = _registers.Open(row.Copy());
    }
}
