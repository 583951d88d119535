using System.Globalization;
using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>Numbers a scenario's tariffs. Equal ones share a number, since each costs gas in every slot.</summary>
internal sealed class TariffTable
{
    private const double UsualImport = 0.30;
    private const double UsualExport = 0.08;

    /// <summary>No tariff stays above this in a currency whose unit is worth about a euro.</summary>
    private const double Dearest = 3;

    private readonly bool _hasCents;
    private readonly Settings _community;
    private readonly List<Tariff> _tariffs = [];
    private readonly Dictionary<string, int> _bySpelling = [];
    private readonly Dictionary<Settings, int> _byEntry = [];

    public TariffTable(Settings root, string currency)
    {
        _hasCents = currency.ToUpperInvariant()
            is "EUR" or "€" or "USD" or "GBP" or "£" or "CHF" or "AUD" or "NZD" or "CAD";
        var calendar = root.Context.Calendar;
        _community = root.Get(TariffKeys.Community);
        var export = _community.Has(TariffKeys.Import) ? 0 : UsualExport;
        Add(_community, new Tariff(
            "community",
            _community.Get(TariffKeys.Import, Series.Constant(calendar, UsualImport)),
            _community.Get(TariffKeys.Export, Series.Constant(calendar, export)),
            _community.Get(TariffKeys.Standing, Money.Zero)));
    }

    public IReadOnlyList<Tariff> All => _tariffs;

    /// <summary>A text that is the same for prices that were written alike.</summary>
    public static string Spell(Series series, Setting written) =>
        series.Min == series.Max ? series.Min.ToString(CultureInfo.InvariantCulture) : Canonical(written.Value);

    public int NumberOf(RosterEntry member)
    {
        if (_byEntry.TryGetValue(member.Entry, out var number))
        {
            return number;
        }

        var (own, usual) = (member.Entry.Find(TariffKeys.Own), _tariffs[0]);
        foreach (var (key, price) in new[] { (TariffKeys.Import, usual.Import), (TariffKeys.Export, usual.Export) })
        {
            if (!_community.Has(key) && own?.Has(key) != true)
            {
                _community.Context.Warn(
                    $"'tariff.{key.Name}' is not set, so {BasicKind.Show(price.Max)} per kWh is assumed.");
            }
        }

        return _byEntry[member.Entry] = own is null ? 0 : Add(own, new Tariff(
            member.Name,
            own.Get(TariffKeys.Import, usual.Import),
            own.Get(TariffKeys.Export, usual.Export),
            own.Get(TariffKeys.Standing, usual.StandingPerDay)));
    }

    private int Add(Settings settings, Tariff tariff)
    {
        Setting Written(Key<Series> key) => (settings.Has(key) ? settings : _community).At(key);
        var spelling = string.Join(
            ';',
            Spell(tariff.Import, Written(TariffKeys.Import)),
            Spell(tariff.Export, Written(TariffKeys.Export)),
            tariff.StandingPerDay);
        if (_bySpelling.TryAdd(spelling, _tariffs.Count))
        {
            _tariffs.Add(tariff);
            if (tariff.Export.Min > tariff.Import.Max)
            {
                settings.Self.Warn("The export price is above the import price, so selling to peers never pays.");
            }

            if (Math.Max(tariff.Import.Min, tariff.Export.Min) is > Dearest and var price && _hasCents)
            {
                settings.Self.Warn($"A price of {BasicKind.Show(price)} per kWh looks like cents. If so, write "
                    + $"{BasicKind.Show(price / 100)}; if it is in other money, set 'currency'.");
            }
        }

        return _bySpelling[spelling];
    }

    private static string Canonical(YamlEntry entry) => $"{entry.Key}:{Canonical(entry.Value)}";

    private static string Canonical(YamlValue value) => value switch
    {
        YamlList list => $"[{string.Join(',', list.Items.Select(Canonical))}]",
        YamlMap map => $"{{{string.Join(',', map.Entries.Select(Canonical).Order(StringComparer.Ordinal))}}}",
        YamlText text when BasicKind.TryNumber(text.Text, out var number) =>
            number.ToString(CultureInfo.InvariantCulture),
        _ => $"'{((YamlText)value).Text}'",
    };
}
