using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

internal enum BatteryPolicy
{
    /// <summary>Its own site first.</summary>
    Own,

    /// <summary>By a <see cref="ChargeTable"/>.</summary>
    Table,

    Optimal,

    /// <summary>Buys from peers and sells to them at shares of the import price.</summary>
    Lease,

    /// <summary>Keeps what its neighbours leave over, and gives what they lack.</summary>
    Communal,
}

/// <summary>A battery's keys. Energy is in watt-hours.</summary>
internal sealed class BatterySettings
{
    private static readonly Key<double> s_kwh = Key.Default("kwh", Ranges.KilowattHours, 9.8, "Its capacity.");

    private static readonly Key<double> s_kw =
        Key.Default("kw", Ranges.Kilowatts, 5, "The most that it takes or gives, on the AC side.");

    private static readonly Key<double> s_efficiency =
        Key.Default("efficiency", Ranges.Efficiency, 0.9, "The share left of a round trip.");

    private static readonly Key<double> s_soc =
        Key.Default("soc", Ranges.Share, 0.5, "Its charge at the start, as a share.");

    private static readonly Key<double> s_reserve =
        Key.Default("reserve", Ranges.Share, 0.1, "The share of its capacity that it never gives.");

    private static readonly Key<double> s_sellAbove =
        Key.Optional("sell_above", Ranges.Share, "The charge above which it sells to peers. Default: never.");

    private static readonly Key<double> s_sellPrice =
        Key.Optional(
            "sell_price", Ranges.Price, "What it asks for that. Default: what the energy is worth to its own site.");

    private static readonly Key<bool> s_emergency =
        Key.Default("emergency", Kind.Flag, false, "Whether it sells to emergencies, down to its reserve.");

    private static readonly Key<(BatteryPolicy Policy, ChargeTable.Row[]? Rows)> s_policy = Key.Default(
        "policy",
        Kind.Either(
            text: Kind.Choice(["own", "optimal", "lease", "communal", .. ChargeTable.BuiltIn.Keys]).Select(name =>
                ChargeTable.BuiltIn.TryGetValue(name, out var rows)
                    ? (BatteryPolicy.Table, rows)
                    : (Enum.Parse<BatteryPolicy>(name, ignoreCase: true), (ChargeTable.Row[]?)null)),
            list: ChargeTable.OwnRows.Select(rows => (BatteryPolicy.Table, (ChargeTable.Row[]?)rows))),
        "own",
        "When it charges and gives: a built-in policy, or a table of soc, request and offer.");

    private static readonly Key<IReadOnlyList<ChargeTable.Cap>> s_caps =
        Key.Optional("caps", ChargeTable.OwnCaps, "Limits on a table's factors at times of day.");

    private static readonly Key<double> s_buyAt =
        Key.Default("buy_at", Kind.Number(0, 10), 0.5, "The share of the import price that a lease bids.");

    private static readonly Key<double> s_sellAt =
        Key.Default("sell_at", Kind.Number(0, 10), 0.9, "The share of it that a lease asks.");

    public BatterySettings(Settings map)
    {
        (Capacity, Kw, OneWay) = (map.Get(s_kwh) * 1000, map.Get(s_kw), Math.Sqrt(map.Get(s_efficiency)));
        (Initial, Floor) = (map.Get(s_soc) * Capacity, map.Get(s_reserve) * Capacity);
        (SellAbove, SellPrice, Emergency) =
            (map.Find(s_sellAbove) * Capacity, map.Find(s_sellPrice), map.Get(s_emergency));
        (BuyAt, SellAt) = (map.Get(s_buyAt), map.Get(s_sellAt));
        (Policy, var rows) = map.Get(s_policy);
        Table = rows is null ? null : new ChargeTable(rows, map.Get(s_caps, []));
        if (BuyAt >= SellAt)
        {
            throw map.Error(
                s_buyAt, "It would bid as much as it asks.", $"Give a share from 0 to under {BasicKind.Show(SellAt)}.");
        }

        WarnOfUnused(map, s_caps, Policy == BatteryPolicy.Table, "a table");
        WarnOfUnused(map, s_sellAbove, Policy == BatteryPolicy.Own, "the policy 'own'");
        WarnOfUnused(map, s_sellPrice, SellAbove is not null, "'sell_above'");
        WarnOfUnused(map, s_buyAt, Policy == BatteryPolicy.Lease, "the policy 'lease'");
        WarnOfUnused(map, s_sellAt, Policy == BatteryPolicy.Lease, "the policy 'lease'");
    }

    public static IReadOnlyList<Key> Keys { get; } =
    [
        s_kwh, s_kw, s_efficiency, s_soc, s_reserve, s_sellAbove, s_sellPrice, s_emergency, s_policy, s_caps, s_buyAt,
        s_sellAt,
    ];

    public double Capacity { get; }

    public double Kw { get; }

    /// <summary>The share that is left of charging, and again of discharging.</summary>
    public double OneWay { get; }

    public double Initial { get; }

    public double Floor { get; }

    public double? SellAbove { get; }

    public double? SellPrice { get; }

    public bool Emergency { get; }

    public BatteryPolicy Policy { get; }

    public ChargeTable? Table { get; }

    public double BuyAt { get; }

    public double SellAt { get; }

    private static void WarnOfUnused(Settings map, Key key, bool used, string needs)
    {
        if (map.Has(key) && !used)
        {
            map.At(key).Warn($"This has no effect without {needs}.");
        }
    }
}
