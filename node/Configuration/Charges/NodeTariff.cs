using System.Text.Json.Nodes;
using Exchange.Simulator.Scenarios;
using NodaTime;

namespace Exchange.Node.Configuration;

/// <summary>
/// The <c>tariff</c> of a node's file, with the two keys that it is read by. Its series count Unix seconds.
/// </summary>
internal static class NodeTariff
{
    private const int Days = 130 * 365;

    private static readonly ChargeKeys s_charges = new(Rates);

    private static readonly Key<ChargeSchedule?> s_tariff = Key.Optional(
        "tariff",
        BasicKind.Map(s_charges.All, map => s_charges.Read(_ => map)),
        "What comes on top of the supplier's prices, which are on the chain. The node bids on the whole cost.");

    private static readonly Key<DateTimeZone> s_timeZone = Key.Default(
        "timezone", ClockText.TimeZone, "UTC", "For the times of day and the months of 'tariff', as in Europe/Vienna.");

    private static readonly Key<string> s_currency = Key.Default(
        "currency", BasicKind.Text, "EUR", "The currency of 'tariff', by which a charge in cents is recognised.");

    public static IReadOnlyList<Key> Keys { get; } = [s_tariff, s_timeZone, s_currency];

    /// <summary>A number, or a map from times of day, days or seasons.</summary>
    private static Kind<Series> Rates => new(ReadRates, () => new()
    {
        ["anyOf"] = new JsonArray(BasicKind.Price.Schema(), SchemaParts.Typed("object", "schedule")),
        [SchemaParts.Kind] = "series",
    });

    /// <summary>Call it before any other key of the file is read.</summary>
    /// <param name="root">The file's keys.</param>
    /// <param name="usualZone">Stands for a <c>timezone</c> that is left out; null for UTC.</param>
    /// <returns>Null if the file adds nothing to the supplier's prices.</returns>
    public static ChargeSchedule? Read(Settings root, DateTimeZone? usualZone = null)
    {
        const int Day = NodaConstants.SecondsPerDay;
        if (root.Has(s_tariff))
        {
            root.Context.Currency = root.Get(s_currency);
            var zone = root.Has(s_timeZone) || usualZone is null ? root.Get(s_timeZone) : usualZone;
            root.Context.Calendar ??= new Calendar(NodaConstants.UnixEpoch, Day, Day, Days, zone);
        }

        return root.Get(s_tariff, null);
    }

    private static Series ReadRates(Setting setting) => setting.Value switch
    {
        YamlMap => ScheduleSeries.Read(setting, Rates),
        YamlList => throw setting.Expected("a number or a map", "Give times of day, as in {\"07:00\": 0.08}."),
        _ => Series.Constant(setting.Context.Calendar, (double)BasicKind.Price.Read(setting).PerKilowattHour),
    };
}
