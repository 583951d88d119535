using Exchange.Node.Configuration;
using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>The keys of a tariff.</summary>
internal static class TariffKeys
{
    private static readonly Key<Series> s_wholesale =
        Key.Required("wholesale", Kind.Prices, "The market price that it follows, per kWh.");

    private static readonly Key<double> s_factor =
        Key.Default("factor", Kind.Number(-1000, 1000), 1, "Multiplies the wholesale price.");

    private static readonly Key<Series> s_markup =
        Key.Default("markup", Kind.Prices, 0, "What is added per kWh before tax: margin, network charges and levies.");

    private static readonly Key<double> s_tax =
        Key.Default("tax", Kind.Number(0, 1), 0, "The tax on the sum, as a fraction: 0.21 for 21 %.");

    private static readonly Kind<Series> s_indexed = Kind.Map([s_wholesale, s_factor, s_markup, s_tax], Follow);

    private static readonly Kind<Series> s_price = new(
        setting => setting.Value is YamlMap map
            && map.Entries.Any(entry => entry.Key is "wholesale" or "markup" or "tax")
            ? s_indexed.Read(setting)
            : Kind.Prices.Read(setting),
        () =>
        {
            var schema = Kind.Prices.Schema();
            schema["anyOf"]!.AsArray().Add(s_indexed.Schema());
            return schema;
        });

    public static readonly Key<Series> Import =
        Key.Optional("import", s_price, "What the supplier charges per kWh.");

    public static readonly Key<Series> Export =
        Key.Optional("export", s_price, "What the supplier pays per kWh.");

    public static readonly Key<Money> Standing =
        Key.Optional("standing_per_day", Kind.Money, "The supplier's fixed charge for each day.");

    public static readonly ChargeKeys Charges = new(Kind.Prices);

    /// <summary>All keys but <see cref="Alone"/>.</summary>
    public static readonly IReadOnlyList<Key> Terms = [Import, Export, Standing, .. Charges.All];

    public static readonly Key<Settings> Alone = Key.Optional(
        "alone",
        Kind.Map(Terms, settings => settings),
        "Keys that hold for the bill alone only, such as net metering that a member gives up by joining.");

    private static readonly Kind<Settings> s_tariff = Kind.Map([.. Terms, Alone], settings => settings);

    public static readonly Key<Settings> Community =
        Key.Default("tariff", s_tariff, "{}", "The supplier's prices, for all who have none of their own.");

    public static readonly Key<Settings> Own =
        Key.Optional("tariff", s_tariff, "Its own supplier's prices. What it leaves out is as for the community.");

    private static Series Follow(Settings settings)
    {
        var price = settings.Get(s_wholesale).Times(settings.Get(s_factor))
            .Plus(settings.Get(s_markup))
            .Times(1 + settings.Get(s_tax));
        var limit = (double)Price.Limit.PerKilowattHour;
        return price.Min >= -limit && price.Max <= limit
            ? price
            : throw settings.Error($"The price may go beyond the limit of {BasicKind.Show(limit)} per kWh.");
    }
}
