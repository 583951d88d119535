namespace Exchange.Simulator.Files;

/// <summary>A Home Assistant history: the states of sensors, named by their owner and without units.</summary>
internal static class HomeAssistant
{
    public static DataFile? Read(TableLayout layout, ReadOptions options)
    {
        Column? Find(string name) => layout.Columns.FirstOrDefault(column => column.Spelt == name);
        if (Find(" entity id ") is not { } entity || Find(" state ") is null || Find(" last changed ") is null)
        {
            return null;
        }

        var dialect = new Dialect("home-assistant") { Amend = register => Describe(register, options) };
        var collector = TableReader.Record(
            layout, options with { Columns = options.Columns.SetItem("meter", entity.Heading) }, dialect);
        var guesses = collector.Registers.Where(register => !register.IsMapped).Take(8).Select(register =>
            $"{register.Title} as {register.Meaning.Name().Replace("net", "import")}");
        collector.Warnings.AddRange(guesses.Any()
            ? ["A history names no direction or unit. Read, in kWh or W unless 'unit' is "
                + $"set: {string.Join(", ", guesses)}. "
                + "The setting 'columns', as in export=state, changes that."]
            : []);
        return collector.Finish();
    }

    private static Register Describe(Register register, ReadOptions options)
    {
        // Owners use "feed in" for either direction, so it decides nothing.
        var name =
            register.Meter.Replace("feed_in", "", StringComparison.OrdinalIgnoreCase).Replace("feed_out", "export");
        var unit = Unit.Find(name);
        var meaning = register.IsMapped ? register.Meaning : Vocabulary.MeaningOf(name, unit);
        meaning = meaning is Meaning.Unknown or Meaning.Amount ? Meaning.Net : meaning;
        var isPower = Vocabulary.Spell(name).HasAny(" power |leistung|vermogen|puissance|potencia");
        var usual = isPower ? new Unit(Dimension.Power, 0.001) : Unit.KilowattHours;
        return register with
        {
            Name = register.Meter,
            Meaning = meaning,
            Unit = options.Unit is null ? unit ?? (meaning.IsEnergy() ? usual : null) : null,
            IsCounter = true,
        };
    }
}
