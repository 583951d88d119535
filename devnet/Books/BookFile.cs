using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Devnet.Books;

/// <summary>A book read from a table. Each row is one step with an owner of its own, in registry order.</summary>
internal sealed class BookFile
{
    public const int MaxOrders = 2_000_000;

    public const string IdColumn = "id|order|order_id|name";

    private const string EnergyColumn = "kwh|quantity|energy|volume";

    private readonly OrderedDictionary<string, int> _lines = [];
    private readonly bool _zonesGiven;
    private readonly Dictionary<string, int> _zoneNumbers;

    private BookFile(ZonesFile? zones)
    {
        _zonesGiven = zones is not null;
        Network = zones ?? ZonesFile.Single("main");
        _zoneNumbers = (zones?.Zones ?? []).Index()
            .ToDictionary(zone => zone.Item.Name, zone => zone.Index, StringComparer.OrdinalIgnoreCase);
    }

    public Book Book { get; } = new();

    public ZonesFile Network { get; private set; }

    public static BookFile Read(string path, ZonesFile? zones, Price emergencyCap, Action<string> warn)
    {
        var table = Table.Open(path, IdColumn, "side", EnergyColumn, "price");
        foreach (var other in table.HeadingsOtherThan(IdColumn, "side", EnergyColumn, "price", "zone", "tier"))
        {
            warn($"{path}: the column '{other}' is ignored. A book has id, side, kwh, price, zone and tier.");
        }

        var (energies, prices) =
            (AmountColumn.OfEnergy(table, EnergyColumn, warn), AmountColumn.OfPrice(table, "price", warn));
        var file = new BookFile(zones);
        foreach (var row in table.Rows)
        {
            var tier = ReadTier(row);
            var kind = ReadKind(row, tier);
            var energy = energies.ReadEnergy(row, Energy.SlotLimit);
            var price = tier > 0 ? emergencyCap : prices.ReadPrice(row, least: -Price.Limit);
            file.Add(row, new Step(kind, energy, price), tier);
        }

        return file;
    }

    public string IdOf(int step) => _lines.GetAt(step).Key;

    /// <returns>The order's place in the book, or -1.</returns>
    public int IndexOf(string id) => _lines.IndexOf(id);

    private static int ReadTier(TableRow row)
    {
        var tier = row.OptionalNumber("tier") ?? 0;
        return decimal.IsInteger(tier) && tier is >= 0 and <= Participant.LowestTier
            ? (int)tier
            : throw row.Error($"The tier is {tier}.", "Give 1, 2 or 3 for an emergency bid, or leave it empty.");
    }

    private static StepKind ReadKind(TableRow row, int tier)
    {
        var kind = row.Text("side").ToLowerInvariant() switch
        {
            "buy" or "bid" or "b" => StepKind.Buy,
            "sell" or "ask" or "offer" or "s" => StepKind.Sell,
            "reserve" => StepKind.Reserve,
            _ => throw row.Error($"The side is '{row.Text("side")}'.", "Write buy, sell or reserve."),
        };
        if (tier > 0 && kind != StepKind.Buy)
        {
            throw row.Error("An offer has a tier, which only an emergency bid can have.", "Leave it empty.");
        }

        return tier > 0 ? StepKind.EmergencyBuy : kind;
    }

    private void Add(TableRow row, Step step, int tier)
    {
        var id = row.Text(IdColumn);
        if (!_lines.TryAdd(id, row.Line))
        {
            throw row.Error($"The id '{id}' is already on line {_lines[id]}.", "Give each order its own.");
        }

        if (Book.Count == MaxOrders)
        {
            throw row.Error($"The book has more than {MaxOrders:N0} orders.", "Merge orders that share a price.");
        }

        Book.Add(new BookEntry(Book.Count, ReadZone(row), step, tier));
    }

    private int ReadZone(TableRow row)
    {
        if (row.OptionalText("zone") is not { } name)
        {
            return 0;
        }

        if (_zoneNumbers.Count == 0)
        {
            // Without a file of zones, a book may still name its only one.
            _zoneNumbers[name] = 0;
            Network = ZonesFile.Single(name);
        }

        if (_zoneNumbers.TryGetValue(name, out var zone))
        {
            return zone;
        }

        var known = string.Join(", ", _zoneNumbers.Keys.Take(12)) + (_zoneNumbers.Count > 12 ? " and more" : "");
        throw _zonesGiven
            ? row.Error($"The zone '{name}' is not known.", $"The zones are {known}.")
            : row.Error($"The zone '{name}' is a second one, after '{known}'.", "Say how they link with --zones FILE.");
    }
}
