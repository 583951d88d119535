namespace Exchange.Simulator.Files;

/// <summary>The load curve of Enedis (France): mean power, stamped at the end of each interval.</summary>
internal static class Enedis
{
    public static DataFile? Read(TableLayout layout, ReadOptions options)
    {
        var namesMeter = layout.Has(" prm ") || layout.Stated(" prm ").Any();
        if (!namesMeter || !layout.Has(" horodate ", " valeur "))
        {
            return null;
        }

        var isPower = layout.Stated(Vocabulary.UnitColumn)
            .Concat(
                layout.Columns.Where(column => column.Says(Vocabulary.UnitColumn)).SelectMany(column => column.Cells))
            .Any(unit => Unit.Find(unit)?.Dimension == Dimension.Power);
        return TableReader.Read(
            layout,
            options with
            {
                Dates = options.Dates ?? DateOrder.DayFirst,
                Stamps = options.Stamps ?? (isPower ? StampPosition.End : null),
            },
            new Dialect("enedis") { Zone = Zones.Parse("Europe/Paris") });
    }
}
