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

    private readonly Settings _community;
    private readonly List<Tariff> _tariffs = [];
    private readonly Dictionary<string, int> _bySpelling = [];
    private readonly Dictionary<Settings, int> _byEntry = [];

    public TariffTable(Settings root)
    {
        _community = root.Get(TariffKeys.Community);
        Add("community", [_community]);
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

        return _byEntry[member.Entry] = own is null ? 0 : Add(member.Name, [own, _community]);
    }

    /// <summary>The first of some maps that has a key, or else the last.</summary>
    private static Settings HolderOf(Key key, Settings[] maps) => Array.Find(maps, map => map.Has(key)) ?? maps[^1];

    /// <summary>A text that is the same for tariffs that were written alike.</summary>
    private static string Spell(Tariff tariff, Settings[] maps) => string.Join(
        ';',
        [
            Spell(tariff.Import, HolderOf(TariffKeys.Import, maps).At(TariffKeys.Import)),
            Spell(tariff.Export, HolderOf(TariffKeys.Export, maps).At(TariffKeys.Export)),
            $"{tariff.StandingPerDay}",
            .. TariffKeys.Charges.All.Select(key =>
                HolderOf(key, maps) is var map && map.Has(key) ? Canonical(map.At(key).Value) : ""),
        ]);

    /// <param name="name">What to call the tariff if it is new.</param>
    /// <param name="maps">Its own keys, then those that it falls back on.</param>
    private int Add(string name, Settings[] maps)
    {
        var tariff = Read(name, maps);
        var spelling = Spell(tariff, maps);
        if (HolderOf(TariffKeys.Alone, maps).Find(TariffKeys.Alone) is { } alone && TariffKeys.Terms.Any(alone.Has))
        {
            tariff = tariff with { Alone = Read(name, [alone, .. maps]) };
            spelling += $"|{Spell(tariff.Alone, [alone, .. maps])}";
            WarnOfSlips(tariff.Alone, [alone, .. maps]);
        }

        if (_bySpelling.TryAdd(spelling, _tariffs.Count))
        {
            _tariffs.Add(tariff);
            WarnOfSlips(tariff, maps);
            if (tariff.Export.Min > tariff.Import.Max)
            {
                maps[0].Self.Warn("The export price is above the import price, so selling to peers never pays.");
            }
        }

        return _bySpelling[spelling];
    }

    private Tariff Read(string name, Settings[] maps)
    {
        T Value<T>(Key<T> key, T usual) => HolderOf(key, maps).Get(key, usual);
        var calendar = _community.Context.Calendar;
        return new Tariff(
            name,
            Value(TariffKeys.Import, Series.Constant(calendar, UsualImport)),
            Value(TariffKeys.Export, Series.Constant(calendar, _community.Has(TariffKeys.Import) ? 0 : UsualExport)),
            Value(TariffKeys.Standing, Money.Zero))
        {
            Charges = TariffKeys.Charges.Read(key => HolderOf(key, maps)),
        };
    }

    private void WarnOfSlips(Tariff tariff, Settings[] maps)
    {
        if (Math.Max(tariff.Import.Min, tariff.Export.Min) is > Dearest and var price && _community.Context.HasCents)
        {
            maps[0].Self.Warn($"A price of {BasicKind.Show(price)} per kWh looks like cents. If so, write "
                + $"{BasicKind.Show(price / 100)}; if it is in other money, set 'currency'.");
        }

        var import = HolderOf(TariffKeys.Import, maps).At(TariffKeys.Import);
        if (tariff.Charges?.Vat.Millionths > 0 && (import.Value as YamlMap)?.Find("tax") is not null)
        {
            import.Warn("This price includes 'tax', and 'vat' comes on top of it. If both are the VAT, remove 'tax'.");
        }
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
