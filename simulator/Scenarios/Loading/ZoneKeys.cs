using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>The zones, parents first, and the link above each.</summary>
internal sealed record ZoneTree(List<Zone> Zones, List<Link> Links)
{
    public int Add(Zone zone, Link link)
    {
        Zones.Add(zone);
        Links.Add(link);
        return Zones.Count - 1;
    }
}

/// <summary>The keys under <c>zones</c>.</summary>
internal static class ZoneKeys
{
    private const string OnlyZone = "main";

    private static readonly Key<string> s_name = Key.Required("name", Kind.Name, "What it is called.");

    private static readonly Key<string> s_parent = Key.Optional(
        "parent",
        new Kind<string>(Kind.Name.Read, Kind.Zone.Schema),
        "The zone that it hangs from. Default: the root, which is the first zone with no parent.");

    private static readonly Key<double> s_limit = Key.Optional(
        "limit_kw",
        Kind.Number(0, 1e9),
        "The most that peers may send over the link to its parent. Default: no limit.");

    private static readonly Key<Price> s_fee =
        Key.Default("fee", Kind.Fee, 0, "What each kWh pays to cross that link.");

    private static readonly Key<bool> s_buys =
        Key.Default("buys_outside", Kind.Flag, true, "Whether it may buy from peers beyond that link.");

    private static readonly Key<bool> s_sells =
        Key.Default("sells_outside", Kind.Flag, true, "Whether it may sell to peers beyond that link.");

    public static readonly Kind<Settings> Entry =
        Kind.Map([s_name, s_parent, s_limit, s_fee, s_buys, s_sells], settings => settings);

    public static readonly Key<IReadOnlyList<Settings>> Zones = Key.Optional(
        "zones",
        Kind.List(Entry),
        "Parts of the network, each with one price, in a tree. Default: one zone, 'main'.");

    public static ZoneTree Read(Settings root) => Read(root, Zones, OnlyZone);

    /// <summary>Reads one carrier's tree, which is a single zone if the list is absent.</summary>
    public static ZoneTree Read(Settings section, Key<IReadOnlyList<Settings>> list, string onlyZone)
    {
        var entries = section.Get(list, []);
        if (entries.Count == 0)
        {
            return new ZoneTree([new Zone(onlyZone)], [Link.Free]);
        }

        if (entries.Count > Zone.MaxCount)
        {
            throw section.Error(list, $"There are more than the limit of {Zone.MaxCount:N0} zones.");
        }

        var byName = new Dictionary<string, Settings>();
        if (entries.FirstOrDefault(entry => !byName.TryAdd(entry.Get(s_name), entry)) is { } twin)
        {
            throw twin.Error(s_name, $"There is already a zone '{twin.Get(s_name)}'.", "Give each a name of its own.");
        }

        var top = entries.FirstOrDefault(entry => !entry.Has(s_parent));
        var network = new ZoneTree([], []);
        var numbers = new Dictionary<Settings, int>();
        foreach (var entry in entries)
        {
            Place(entry, []);
        }

        return network;

        int Place(Settings entry, List<Settings> below)
        {
            if (numbers.TryGetValue(entry, out var number))
            {
                return number;
            }

            if (below.Contains(entry))
            {
                var circle = below.SkipWhile(other => other != entry).Append(entry).Select(other => other.Get(s_name));
                throw entry.Error(
                    s_parent, $"The zones form a cycle: {string.Join(" → ", circle)}.", "They must form a tree.");
            }

            below.Add(entry);
            var parent = entry == top ? Zone.NoParent : Place(ParentOf(entry, byName) ?? top!, below);
            return numbers[entry] = network.Add(new Zone(entry.Get(s_name), parent), LinkOf(entry, entry == top));
        }
    }

    private static Settings? ParentOf(Settings entry, Dictionary<string, Settings> byName) =>
        entry.Find(s_parent) is not { } name ? null : byName.GetValueOrDefault(name) ?? throw entry.Error(
            s_parent, $"There is no zone '{name}'.", Spelling.Suggest(name, byName.Keys));

    private static Link LinkOf(Settings entry, bool isRoot)
    {
        if (isRoot)
        {
            foreach (var key in new Key[] { s_limit, s_fee, s_buys, s_sells }.Where(entry.Has))
            {
                entry.At(key)
                    .Warn("This has no effect: it is about trade between peers, and the root has none above it.");
            }

            return Link.Free;
        }

        var limit = entry.Find(s_limit) is { } kilowatts ? entry.Context.Calendar.EnergyOf(kilowatts) : Link.NoLimit;
        return new Link(
            Up: entry.Get(s_sells) ? limit : Energy.Zero,
            Down: entry.Get(s_buys) ? limit : Energy.Zero,
            entry.Get(s_fee));
    }
}
