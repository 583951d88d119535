namespace Exchange.Simulator.Files;

/// <summary>A column of readings, with what they are.</summary>
internal sealed record ValueColumn(Column Column, Meaning Meaning, bool IsMapped = false)
{
    /// <summary>Set where each column is another meter.</summary>
    public string Meter { get; init; } = "";
}

/// <summary>Which columns of a table hold the readings, and which say whose they are and in what unit.</summary>
internal sealed class ValueColumns
{
    private readonly TableLayout _layout;
    private readonly ReadOptions _options;

    public ValueColumns(TableLayout layout, TimeColumns time, ReadOptions options, string? ignored)
    {
        (_layout, _options) = (layout, options);
        var mapped = Enum.GetValues<Meaning>().Where(meaning => meaning >= Meaning.Net).SelectMany(Map).ToList();
        var free = layout.Columns.Except(time.All).Except(mapped.Select(value => value.Column)).ToList();
        free.RemoveAll(column => ignored is not null && column.Says(ignored));
        List<Column> Role(string role, Predicate<Column> looksLike)
        {
            var columns = options.Columns.ContainsKey(role) ? layout.Mapped(options, role) : free.FindAll(looksLike);
            free.RemoveAll(columns.Contains);
            return columns;
        }

        var headingsHaveUnits = free.Exists(column => column.Unit?.Dimension <= Dimension.Power);
        Unit = Role("unit", column => IsUnit(column, headingsHaveUnits)).FirstOrDefault();
        free.RemoveAll(layout.Mapped(options, "meter").Contains);
        Labels = Role("register", column =>
            MappedLabels.Count > 0 ? MappedLabels.Exists(label => label.Column == column) : IsLabel(column));
        Meters = Role("meter", IsMeter);
        var ofDay = mapped.FirstOrDefault()?.Meaning ?? Meaning.Amount;
        Values = time.DayParts is [var part, ..] ? [new(part.Column, ofDay)]
            : mapped.Count > 0 ? mapped
            : new ColumnChoice(layout, options, Meters.Count > 0, Unit is not null).From(free);
        Unused = mapped.Count > 0 || time.DayParts.Count > 0 || options.Meter is not null ? [] : free.FindAll(column =>
            column is { IsNumeric: true, Cells.Count: > 0, Meaning: not (Meaning.Price or Meaning.Net) }
            && !Values.Exists(value => value.Column == column || value.Meaning >= Meaning.Price)
            && (column.Unit?.Dimension == Dimension.Energy || Values.Exists(value => IsLike(column, value.Column))));
        Spare = free.Find(column => !column.IsNumeric && column.Cells.Distinct().Skip(1).Any());
    }

    /// <summary>A column of changing words that has no role, and may be what tells rows of one time apart.</summary>
    public Column? Spare { get; }

    /// <summary>Columns of energy that are not read.</summary>
    public List<Column> Unused { get; }

    public List<ValueColumn> Values { get; }

    /// <summary>The columns that name a row's meter, zone or participant.</summary>
    public List<Column> Meters { get; }

    /// <summary>The columns that name a row's register or direction.</summary>
    public List<Column> Labels { get; }

    public Column? Unit { get; }

    /// <summary>The registers that the user mapped, as in <c>export=Channel:2</c>.</summary>
    public List<(Column Column, string Label, Meaning Meaning)> MappedLabels { get; } = [];

    private static bool IsLike(Column column, Column read) => column.Unit is not null
        ? column.Unit == read.Unit
        : column.Meaning == Meaning.Amount
            || (read.Unit is null && column.Meaning == Meaning.Unknown && !column.Cells.TrueForAll(IsIdentifier));

    // Beside a heading with a unit, a column of W is more likely a status.
    private static bool IsUnit(Column column, bool headingsHaveUnits) =>
        !column.IsNumeric && column.Cells.TrueForAll(cell => cell.Length <= 16)
        && column.Cells.Exists(cell => Files.Unit.Find(cell) is { } unit
            && (column.Says(Vocabulary.UnitColumn)
                || (!headingsHaveUnits && cell.Length is > 1 and <= 7 && unit.Dimension <= Dimension.Price)));

    private static bool IsLabel(Column column) =>
        !column.IsNumeric
        && !column.Says(
            " status|validat| quality | note| comment| descri| omschrijving| entity | sensor | device | name "
            + "| participant | zone ")
        && (column.Says(Vocabulary.RegisterColumn)
            || (!column.Says(" id ")
                && column.Cells.Distinct().Any(cell =>
                    Vocabulary.MeaningOf(cell, null).IsEnergy() || Words.Key(cell) is "gas" or "gaz" or "water")));

    public static bool IsMeter(Column column) =>
        (column.Says(Vocabulary.MeterColumn) || column.Cells.TrueForAll(IsSerialNumber))
        && column.Unit is null && column.Cells.Count > 0 && !column.Says(" type | status | quality ")
        && (!column.IsNumeric || (column.Meaning == Meaning.Unknown && column.Cells.TrueForAll(IsIdentifier)))
        && (column.Cells.Distinct().Count() < column.Cells.Count || !column.IsNumeric || column.Cells.Count == 1);

    private static bool IsSerialNumber(string cell) => cell.Length > 12 && cell.All(char.IsAsciiDigit);

    private static bool IsIdentifier(string cell) =>
        !cell.AsSpan().ContainsAny('.', ',') || cell.Contains("E+", StringComparison.OrdinalIgnoreCase);

    private IEnumerable<ValueColumn> Map(Meaning meaning)
    {
        var role = meaning.Name();
        var target = _options.Columns.GetValueOrDefault(role, "");
        if (_layout.Named(target) is null && target.Split(':', 2) is [var heading, var labels]
            && _layout.Named(heading) is { } column)
        {
            MappedLabels.AddRange(labels.Split('+').Select(label => (column, label.Trim(), meaning)));
            return [];
        }

        return _layout.Mapped(_options, role).Select(column => new ValueColumn(column, meaning, IsMapped: true));
    }
}
