namespace Exchange.Simulator.Files;

/// <summary>The download of PG&amp;E and of the other American utilities that share its portal.</summary>
internal static class Pge
{
    public static DataFile? Read(TableLayout layout, ReadOptions options)
    {
        if (!layout.Has(" type ", " date ", " start time ", " end time ", " usage | import "))
        {
            return null;
        }

        // The file names no zone, but all of California has one.
        var inCalifornia =
            layout.Stated(" address ").Any(address => address.Contains(" CA 9", StringComparison.Ordinal));
        var zone = inCalifornia ? Zones.Parse("America/Los_Angeles") : null;
        return TableReader.Read(layout, options, new Dialect("pge") { Zone = zone });
    }
}
