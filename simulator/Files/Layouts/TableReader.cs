using System.Runtime.CompilerServices;
using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>What a known kind of table does not say about itself.</summary>
internal sealed record Dialect(string Format)
{
    public DateTimeZone? Zone { get; init; }

    public bool EmptyIsZero { get; init; }

    /// <summary>What a register's label means, where it is a code.</summary>
    public Func<string, Meaning?>? Label { get; init; }

    /// <summary>Corrects what the general rules make of a register.</summary>
    public Func<Register, Register> Amend { get; init; } = register => register;
}

/// <summary>The general reader: streams any table of readings over time into a recording.</summary>
internal sealed class TableReader
{
    private readonly Sheet _sheet;
    private readonly Recording _recording;
    private readonly Dialect _dialect;
    private readonly TimeColumns _time;
    private readonly ValueColumns _columns;
    private readonly RowClock _clock;
    private readonly NumberReader _numbers;
    private readonly Column[] _keyColumns;
    private readonly Dictionary<string, Track?[]> _tracks = [];
    private char[] _key = new char[256];
    private Track?[]? _onlyTracks;
    private Row? _undated;

    private TableReader(Sheet sheet, Recording recording, Dialect dialect)
    {
        (_sheet, _recording, _dialect) = (sheet, recording, dialect);
        _time = new TimeColumns(sheet, recording.Options);
        _columns = new ValueColumns(sheet, _time, recording.Options);
        _clock = new RowClock(sheet, _time, recording, dialect.Zone);
        _numbers = new NumberReader(
            sheet.Source, sheet.LastHeaderLine, recording.Options.DecimalMark, ReadOptions.Advise("decimal", "point or comma"));
        _keyColumns = [.. _columns.Meters, .. _columns.Labels, .. _columns.Unit is { } unit ? [unit] : Array.Empty<Column>()];
    }

    public static DataFile Read(Sheet sheet, ReadOptions options, Dialect dialect) =>
        Record(sheet, options, dialect).Finish();

    public static Recording Record(Sheet sheet, ReadOptions options, Dialect dialect)
    {
        var recording = new Recording(sheet.Source, dialect.Format, options);
        new TableReader(sheet, recording, dialect).ReadRows();
        return recording;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows()
    {
        using var row = _sheet.OpenRows();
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
            else if (row.Count > _sheet.Columns.Count && Numeral.TryParse(row[_sheet.Columns.Count], out _))
            {
                throw _sheet.Source.Error(
                    $"The row has {row.Count} cells, but the table has {_sheet.Columns.Count} columns.",
                    "If its numbers have a decimal comma, save the file with semicolons between the columns.",
                    row.Line);
            }
        }

        if (_undated is not null)
        {
            _recording.Warnings.Add($"Line {_undated.Line} has no time, and is left out as a total.");
        }

        if (_columns.Unused.Count > 0)
        {
            _recording.Warnings.Add($"Read: {Words.List(_columns.Values.Select(value => value.Column.Name))}. Left out: "
                + $"{Words.List(_columns.Unused.Select(column => column.Name))}. The setting 'columns' changes that.");
        }

        _recording.IsTypicalYear = _time.Date is null && _time.Year is null;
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
            : !Numeral.IsMissing(cell) ? throw _sheet.Source.Error(
                $"{Words.Quote(cell)} under {Words.Quote(column.Name)} is not a number.", "Correct or empty it.", row.Line)
            : _dialect.EmptyIsZero ? 0
            : double.NaN;
    }

    /// <summary>Lets notes, totals and repeated headers pass, and refuses a reading whose time cannot be read.</summary>
    private void PassOver(RowReader reader)
    {
        var row = reader.Copy();
        var hasValue = _columns.Values.Exists(value =>
            row[value.Column.Index] != value.Column.Heading
            && Numeral.TryParse(value.Column.WithoutSuffix(row[value.Column.Index]), out _));
        var label = Vocabulary.Spell(string.Join(' ', row.Cells.Take(8)));
        if (!hasValue || row[0].StartsWith('#') || label.HasAny(Vocabulary.Summary))
        {
            return;
        }

        // A last row with numbers and no digit for a time is a total. The next reading, if any, shows that it is not last.
        _undated ??= row[(_time.Date ?? _time.Month)!.Index].Any(char.IsAsciiDigit) ? throw NoTime(row) : row;
    }

    private Rules.BadInputException NoTime(Row row)
    {
        Column?[] columns = [_time.Date, _time.Year, _time.Month, _time.Day, _time.Clock, _time.Number, _time.Minute];
        var text = string.Join(' ', columns.OfType<Column>().Select(column => row[column.Index])).Trim();
        var remedy = Column.Parse(text) is { IsOpen: true }
            ? "Check that all dates have day and month in the same order, and that 'dates', if set, is that order."
            : "Write it like 2026-06-01T00:00, or remove the row.";
        return _sheet.Source.Error($"{Words.Quote(text)} is not a date and time.", remedy, row.Line);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Track?[] TracksOf(RowReader row)
    {
        if (_keyColumns.Length == 0)
        {
            return _onlyTracks ??= OpenTracks(row.Copy());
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
            : lookup[_key.AsSpan(0, length)] = OpenTracks(row.Copy());
    }

    private Track?[] OpenTracks(Row row)
    {
        var label = string.Join(' ', _columns.Labels.Select(column => row[column.Index])).Trim();
        var meter = _columns.Meters.Select(column => row[column.Index]).ToList();
        var rowUnit = (_columns.Unit is null ? null : Unit.Find(row[_columns.Unit.Index])) ?? Unit.Find(label);
        var ofLabel = _dialect.Label?.Invoke(label) ?? Vocabulary.MeaningOf(label, rowUnit);
        return [.. _columns.Values.Select(value =>
        {
            var isOpen = _columns.Values.Count == 1 || value.Meaning is Meaning.Amount or Meaning.Unknown;
            var meaning = ofLabel == Meaning.Other || (isOpen && ofLabel > Meaning.Consumption && !value.IsMapped) ? ofLabel
                : value.Meaning > Meaning.Amount ? value.Meaning
                : ofLabel == Meaning.Consumption ? ofLabel
                : MeaningInPreamble();
            var unit = (isOpen ? rowUnit : null) ?? value.Column.Unit ?? rowUnit ?? UnitInPreamble();
            var name = _time.DayParts.Count > 0 ? "the day's values" : value.Column.Name;
            var register = new Register(string.Join('/', meter.Append(value.Meter).Where(part => part != "")), name, meaning)
            {
                Label = label,
                Unit = unit,
                IsMapped = value.IsMapped,
            };
            return _recording.Open(_dialect.Amend(register), _keyColumns.Length == 0 ? ExpectedRows() : 0);
        })];
    }

    /// <summary>An estimate from the file's size, so that a long list is not copied again and again as it grows.</summary>
    private int ExpectedRows()
    {
        var head = _sheet.Source.Head;
        var rows = (head.AsSpan().Count('\n') + 1) * 1.05 * _sheet.Source.Length / Math.Max(head.Length, 1);
        return _sheet.Source.IsWorkbook ? 0 : (int)Math.Min(rows, 4_000_000 / _columns.Values.Count);
    }

    private IEnumerable<string> PreambleCells() => _sheet.Preamble.SelectMany(row => row.Cells);

    private Unit? UnitInPreamble() =>
        _sheet.Stated(Vocabulary.UnitColumn).Select(Unit.Find).FirstOrDefault(unit => unit is not null)
        ?? (PreambleCells().Where(cell => !cell.Any(char.IsAsciiDigit)).Select(Unit.Find).OfType<Unit>()
            .Where(unit => unit.Dimension <= Dimension.Price).Distinct().ToList() is [var only] ? only : null);

    /// <summary>A title such as "Einspeisung 2024" gives a plain column of values its direction.</summary>
    private Meaning MeaningInPreamble()
    {
        var meanings = PreambleCells()
            .Where(cell => !Vocabulary.Spell(cell).HasAny(" export| generated | produced by | solar | import"))
            .Select(cell => Vocabulary.MeaningOf(cell, null)).Where(meaning => meaning.IsEnergy()).Distinct().ToList();
        if (meanings is not [Meaning.Export or Meaning.Generation])
        {
            return Meaning.Amount;
        }

        _recording.Warnings.Add($"The values are read as {meanings[0].ToString().ToLowerInvariant()}, as the lines above "
            + "the header suggest. The setting 'columns' changes that.");
        return meanings[0];
    }
}
