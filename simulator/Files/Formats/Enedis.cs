namespace Exchange.Simulator.Files;

/// <summary>The load curve of Enedis (France): mean power, stamped at the end of each interval.</summary>
internal static class Enedis
{
    public static DataFile? Read(Sheet sheet, ReadOptions options)
    {
        var namesMeter = sheet.Has(" prm ") || sheet.Stated(" prm ").Any();
        if (!namesMeter || !sheet.Has(" horodate ", " valeur "))
        {
            return null;
        }

        var isPower = sheet.Stated(Vocabulary.UnitColumn)
            .Concat(
                sheet.Columns.Where(column => column.Says(Vocabulary.UnitColumn)).SelectMany(column => column.Cells))
            .Any(unit => Unit.Find(unit)?.Dimension == Dimension.Power);
        return TableReader.Read(
            sheet,
            options with
            {
                Dates = options.Dates ?? DateOrder.DayFirst,
                Stamps = options.Stamps ?? (isPower ? StampPosition.End : null),
            },
            new Dialect("enedis") { Zone = Zones.Parse("Europe/Paris") });
    }
}
