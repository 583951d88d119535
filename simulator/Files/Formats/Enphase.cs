namespace Exchange.Simulator.Files;

/// <summary>An Enphase report. Its times are the site's, in a zone that it does not name.</summary>
internal static class Enphase
{
    public static DataFile? Read(Sheet sheet, ReadOptions options) =>
        sheet.Has(" date per time ", " energy produced ")
            ? TableReader.Read(
                sheet, options with { Stamps = options.Stamps ?? StampPosition.Start }, new Dialect("enphase"))
            : null;
}
