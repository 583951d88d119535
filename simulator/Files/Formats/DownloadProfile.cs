namespace Exchange.Simulator.Files;

/// <summary>
/// A download that the general reader takes, given what its publisher leaves unsaid. Headings are matched by lists of
/// <see cref="Vocabulary"/> fragments. The user's settings always come first.
/// </summary>
/// <param name="Format">Its name in results.</param>
/// <param name="Headings">Each must match a heading.</param>
internal sealed record DownloadProfile(string Format, params string[] Headings)
{
    /// <summary>Each must match a line above the header.</summary>
    public string[] Preamble { get; init; } = [];

    /// <summary>One of these must be a heading to the letter, where its words are too common to tell.</summary>
    public string[] Exactly { get; init; } = [];

    public string? Zone { get; init; }

    /// <summary>The unit of values that state none.</summary>
    public string? Unit { get; init; }

    public DateOrder? Dates { get; init; }

    public StampPosition? Stamps { get; init; }

    public string? Meter { get; init; }

    /// <summary>From a role to the headings that add up to it.</summary>
    public (string Role, string Headings)[] Columns { get; init; } = [];

    public Dialect Dialect { get; init; } = new(Format);

    public DataFile? Read(TableLayout layout, ReadOptions options)
    {
        if (!layout.Has(Headings) || !Preamble.All(layout.Mentions)
            || (Exactly.Length > 0 && !layout.Columns.Any(column => Exactly.Contains(column.Heading))))
        {
            return null;
        }

        var columns =
            from role in options.Columns.IsEmpty ? Columns : []
            let numbers = layout.Columns.Where(column => column.Says(role.Headings)).Select(column => column.Index + 1)
            where numbers.Any()
            select KeyValuePair.Create(role.Role, string.Join('+', numbers));
        var stated = options with
        {
            Dates = options.Dates ?? Dates,
            Stamps = options.Stamps ?? Stamps,
            Meter = options.Meter ?? Meter,
            Columns = options.Columns.SetItems(columns),
        };
        var dialect = Dialect with
        {
            Format = Format,
            Zone = Zone is null ? null : Zones.Parse(Zone),
            Unit = Unit is null || options.Unit is not null ? null : Files.Unit.Find(Unit),
        };
        return TableReader.Read(layout, stated, dialect);
    }
}
