using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Devnet.Books;

/// <summary>The zones of one book, with every parent before its children, and the link above each.</summary>
internal sealed record ZonesFile(IReadOnlyList<Zone> Zones, Link[] Links)
{
    private const string NameColumn = "name|zone";
    private const string LimitColumn = "limit_kwh|limit";

    public static ZonesFile Single(string name) => new([new Zone(name)], [Link.Free]);

    public static ZonesFile Read(string path, Action<string> warn)
    {
        var table = Table.Open(path, NameColumn, "parent");
        if (table.HeadingsOtherThan(NameColumn, "parent", LimitColumn, "fee").FirstOrDefault() is { } other)
        {
            // A misspelt limit must not turn into a link without one.
            if (!table.Has(LimitColumn) || !table.Has("fee"))
            {
                throw new BadInputException(
                    $"The column '{other}' is not known.", "The columns are name, parent, limit_kwh and fee.", path);
            }

            warn($"{path}: the column '{other}' is ignored.");
        }

        var lines = ReadLines(table, warn);
        var (zones, links) = (new List<Zone>(), new List<Link>());
        var numbers = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var line in lines.Values)
        {
            foreach (var next in Ancestry(line, lines).Where(ancestor => !numbers.ContainsKey(ancestor.Name)))
            {
                if (next.Parent is null && zones.Count > 0)
                {
                    throw next.Row.Error(
                        $"'{next.Name}' has no parent, but '{zones[0].Name}' is already the root.",
                        "Give it a parent; a limit_kwh of 0 keeps it apart.");
                }

                numbers[next.Name] = zones.Count;
                zones.Add(new Zone(next.Name, next.Parent is null ? Zone.NoParent : numbers[next.Parent]));
                links.Add(next.Link);
            }
        }

        return zones.Count > 0
            ? new ZonesFile(zones, [.. links])
            : throw new BadInputException("There are no zones under the header.", "Add at least the root.", path);
    }

    private static OrderedDictionary<string, Line> ReadLines(Table table, Action<string> warn)
    {
        var (limits, fees) =
            (AmountColumn.OfEnergy(table, LimitColumn, warn), AmountColumn.OfPrice(table, "fee", warn));
        var lines = new OrderedDictionary<string, Line>(StringComparer.OrdinalIgnoreCase);
        foreach (var row in table.Rows)
        {
            var limit = limits.IsGiven(row) ? limits.ReadEnergy(row, Link.NoLimit) : Link.NoLimit;
            var fee = fees.IsGiven(row) ? fees.ReadPrice(row, least: Price.Zero) : Price.Zero;
            var line = new Line(row, row.Text(NameColumn), row.OptionalText("parent"), new Link(limit, limit, fee));
            if (!lines.TryAdd(line.Name, line))
            {
                var first = lines[line.Name].Row.Line;
                throw row.Error($"The zone '{line.Name}' is already on line {first}.", "Rename one.");
            }

            if (lines.Count > Zone.MaxCount)
            {
                throw row.Error($"There are more than {Zone.MaxCount} zones.", "Merge some.");
            }

            if (line.Parent is null && (fee != Price.Zero || (limit != Link.NoLimit && limit != Energy.Zero)))
            {
                warn($"{table.Path}, line {row.Line}: '{line.Name}' has no parent, so its limit and fee are ignored.");
            }
        }

        return lines;
    }

    /// <summary>The zones from the root down to this one.</summary>
    private static Stack<Line> Ancestry(Line line, OrderedDictionary<string, Line> lines)
    {
        var path = new Stack<Line>([line]);
        while (line.Parent is { } name)
        {
            if (!lines.TryGetValue(name, out var parent))
            {
                throw line.Row.Error($"The parent '{name}' of '{line.Name}' is not a zone.", "Add it, or correct it.");
            }

            if (path.Count > lines.Count)
            {
                throw line.Row.Error(
                    $"The zones form a cycle: '{line.Name}' lies below itself, through its parent '{name}'.",
                    "Zones must form a tree; leave the root's parent empty.");
            }

            path.Push(line = parent);
        }

        return path;
    }

    private sealed record Line(TableRow Row, string Name, string? Parent, Link Link);
}
