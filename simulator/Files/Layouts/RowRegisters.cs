namespace Exchange.Simulator.Files;

/// <summary>Works out what a row's values measure, from its labels, their headings and the table's preamble.</summary>
internal sealed class RowRegisters(
    TableLayout layout, ValueColumns columns, ReadingCollector collector, Dialect dialect, bool isWide)
{
    /// <summary>A track for each column of values, or null where it is not wanted.</summary>
    public RegisterReadings?[] Open(Row row)
    {
        var label = string.Join(' ', columns.Labels.Select(column => row[column.Index])).Trim();
        var meter = columns.Meters.Select(column => row[column.Index]).ToList();
        var rowUnit = (columns.Unit is null ? null : Unit.Find(row[columns.Unit.Index]))
            ?? (label.Length > 2 ? Unit.Find(label) : null);
        var ofLabel = MeaningOf(row, label, rowUnit);
        var sensor = columns.Meters.Find(column => column.Says(Vocabulary.SensorColumn));
        var ofSensor = sensor is null ? Meaning.Unknown : Vocabulary.MeaningOf(row[sensor.Index], rowUnit);
        var capacity = label == "" && meter.Count == 0 && columns.Unit is null ? ExpectedRows() : 0;
        return [.. columns.Values.Select(OpenColumn)];

        RegisterReadings? OpenColumn(ValueColumn value)
        {
            var isOpen = columns.Values.Count == 1 || value.Meaning is Meaning.Amount or Meaning.Unknown;
            var labelDecides = ofLabel == Meaning.Other || (isOpen && ofLabel > Meaning.Consumption && !value.IsMapped);
            var meaning = labelDecides ? ofLabel
                : value.Meaning > Meaning.Amount ? value.Meaning
                : ofLabel == Meaning.Consumption ? ofLabel
                : ofSensor.IsEnergy() ? ofSensor
                : MeaningInPreamble();
            var unit = (isOpen ? rowUnit : null) ?? value.Column.Unit ?? rowUnit ?? UnitInPreamble();
            var owner = string.Join('/', meter.Append(value.Meter).Where(part => part != ""));
            var register = new Register(owner, isWide ? "the day's values" : value.Column.Name, meaning)
            {
                Label = label,
                Unit = unit is null or { Dimension: Dimension.Other } ? dialect.Unit ?? unit : unit,
                IsMapped = value.IsMapped,
                HasUnknownLabel =
                    label != "" && ofLabel <= Meaning.Amount && !Vocabulary.Spell(label).HasAny(Vocabulary.Register),
            };
            return collector.Open(dialect.Amend(register), capacity);
        }
    }

    /// <summary>Some files list import and export one after the other, each under its own header.</summary>
    public RegisterReadings? OpenSection(Row header)
    {
        if (columns.Values is not [{ IsMapped: false } value] || header[value.Column.Index] == "" || isWide)
        {
            return null;
        }

        var heading = header[value.Column.Index];
        var unit = Unit.Find(heading) ?? value.Column.Unit ?? UnitInPreamble() ?? dialect.Unit;
        var meaning = Vocabulary.MeaningOf(heading, unit);
        return meaning.IsEnergy() && header.Cells.Length == layout.Columns.Count
            ? collector.Open(dialect.Amend(new Register(value.Meter, heading, meaning) { Unit = unit }))
            : null;
    }

    private Meaning MeaningOf(Row row, string label, Unit? unit) => columns.MappedLabels.Count == 0
        ? dialect.Label?.Invoke(label) ?? Vocabulary.MeaningOf(label, unit)
        : columns.MappedLabels
            .Where(mapped => row[mapped.Column.Index].Equals(mapped.Label, StringComparison.OrdinalIgnoreCase))
            .Select(mapped => mapped.Meaning)
            .FirstOrDefault(Meaning.Other);

    /// <summary>
    /// An estimate from the file's size, so that a long list is not copied again and again as it grows.
    /// </summary>
    private int ExpectedRows()
    {
        var head = layout.Source.Head;
        var rows = (head.AsSpan().Count('\n') + 1) * 1.05 * layout.Source.Length / Math.Max(head.Length, 1);
        return layout.Source.IsPlainText ? (int)Math.Min(rows, 4_000_000 / columns.Values.Count) : 0;
    }

    /// <summary>Tells "Values in kWh for 2024" from a total such as "3500 kWh".</summary>
    private static bool NamesUnit(string cell) => cell.Contains("(kWh)") || cell.Contains("[kWh]")
        || Vocabulary.Spell(cell).HasAny(" in kwh | in wh | in kw | in w | en kwh | en wh | en kw | en w ");

    private IEnumerable<string> PreambleCells() => layout.Preamble.SelectMany(row => row.Cells);

    private Unit? UnitInPreamble() =>
        layout.Stated(Vocabulary.UnitColumn).Select(Unit.Find).FirstOrDefault(unit => unit is not null)
        ?? (PreambleCells().Where(cell => !cell.Any(char.IsAsciiDigit) || NamesUnit(cell))
            .Select(Unit.Find).OfType<Unit>()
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

        collector.Warnings.Add($"The values are read as {meanings[0].Name()}, as the lines above "
            + "the header suggest. The setting 'columns' changes that.");
        return meanings[0];
    }
}
