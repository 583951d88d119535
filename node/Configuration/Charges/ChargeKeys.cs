using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>The <c>charges</c>, <c>vat</c> and <c>net_metering</c> of a scenario's tariff or a node's.</summary>
internal sealed class ChargeKeys
{
    private const int MostCharges = 32;

    /// <summary>No charge reaches this per kWh in a currency whose unit is worth about a euro.</summary>
    private const double Dearest = 1;

    private static readonly Key<string> s_name = Key.Required("name", BasicKind.Name, "What the bill calls it.");

    private static readonly Key<Price> s_perKwMonth = Key.Default(
        "per_kw_month", BasicKind.Fee, 0, "Due for each kW of the highest mean import of a slot in a calendar month.");

    private static readonly Key<bool> s_hasVat = Key.Default(
        "vat",
        new Kind<bool>(
            setting => BasicKind.TryNumber(setting.Text, out _)
                ? throw setting.Expected("true or false", "The rate of VAT goes beside 'charges', in the tariff.")
                : BasicKind.Flag.Read(setting),
            BasicKind.Flag.Schema),
        true,
        "Whether the tariff's VAT comes on top.");

    private static readonly Key<VatRate> s_vat = Key.Optional(
        "vat",
        BasicKind.Exact(0, 1).Select((fraction, setting) => fraction < 1
            ? VatRate.FromFraction(fraction)
            : throw setting.Expected("a fraction below 1", "Write 0.01 for 1 %.")),
        "The VAT on energy taken, the standing charge and the charges, as a fraction: 0.2 for 20 %.");

    private static readonly Key<NetMetering> s_netMetering = Key.Optional(
        "net_metering",
        BasicKind.Choice<NetMetering>(),
        "The period in which exports, up to the imports, earn the mean import price.");

    private readonly Key<Series> _perKwh;
    private readonly Key<Series> _peers;
    private readonly Key<IReadOnlyList<ChargeSeries>> _charges;

    /// <param name="prices">Reads a series. A node has no slots or data files when it reads its keys.</param>
    public ChargeKeys(Kind<Series> prices)
    {
        var rates = prices.Select(RefuseCents);
        _perKwh = Key.Default("per_kwh", rates, 0, "Due on each kWh that the meter takes.");
        _peers = Key.Optional(
            "peers", rates, "Due in its place on each kWh that peers supplied; negative if paid. Default: per_kwh.");
        var charge = BasicKind.Map([s_name, _perKwh, _peers, s_perKwMonth, s_hasVat], map => map);
        _charges = Key.Optional(
            "charges",
            BasicKind.List(charge).Select(ReadCharges),
            "Network charges, levies and incentives, which come on top of the price of energy.");
        All = [_charges, s_vat, s_netMetering];
    }

    public IReadOnlyList<Key> All { get; }

    /// <param name="holderOf">The map in which to look for each of <see cref="All"/>.</param>
    /// <returns>Null if the keys add nothing to a bill.</returns>
    public ChargeSchedule? Read(Func<Key, Settings> holderOf)
    {
        var charges = holderOf(_charges).Get(_charges, []);
        var vat = holderOf(s_vat).Get(s_vat, default);
        var netMetering = holderOf(s_netMetering).Get(s_netMetering, NetMetering.None);
        return charges.Count == 0 && vat == default && netMetering == NetMetering.None
            ? null
            : new ChargeSchedule(charges, vat, netMetering);
    }

    private static Series RefuseCents(Series rates, Setting setting)
    {
        var dearest = rates.Max >= -rates.Min ? rates.Max : rates.Min;

        // A critical peak can cost more than that for some hours, but no charge does so all the time.
        var isCents = Math.Abs(dearest) >= 5 * Dearest || rates.Min >= Dearest || rates.Max <= -Dearest;
        return isCents && setting.Context.HasCents
            ? throw setting.Error(
                $"A charge of {BasicKind.Show(dearest)} per kWh looks like cents.",
                $"Write {BasicKind.Show(dearest / 100)}; if it is in other money, set 'currency'.")
            : rates;
    }

    private IReadOnlyList<ChargeSeries> ReadCharges(IReadOnlyList<Settings> maps, Setting list)
    {
        if (maps.Count > MostCharges)
        {
            throw list.Error($"There are more than the limit of {MostCharges} charges.", "Add some together.");
        }

        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        return [.. maps.Select(map => names.Add(map.Get(s_name))
            ? ReadCharge(map)
            : throw map.Error(
                s_name,
                $"There is already a charge named '{map.Get(s_name)}'.",
                "Give each charge its own name, or put both rates in one."))];
    }

    private ChargeSeries ReadCharge(Settings map)
    {
        if (!map.Has(_perKwh) && !map.Has(_peers) && !map.Has(s_perKwMonth))
        {
            throw map.Error("The charge has no rate.", "Add 'per_kwh', 'peers' or 'per_kw_month'.");
        }

        var perKwh = map.Get(_perKwh);
        return new(map.Get(s_name), perKwh, map.Get(_peers, perKwh), map.Get(s_perKwMonth), map.Get(s_hasVat));
    }
}
