using System.Globalization;
using System.Text.RegularExpressions;
using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>Time zones by the names that people give them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class Zones
{
    /// <summary>An IANA name in any case, or a fixed offset such as <c>+10:00</c> or <c>UTC-8</c>.</summary>
    public static DateTimeZone Parse(string name) => Find(name) ?? throw new BadInputException(
        $"{Words.Quote(name)} is not a time zone.", "Use a name such as Europe/Berlin, or an offset such as +01:00.");

    internal static DateTimeZone? Find(string name)
    {
        name = name.Trim();
        if (FixedOffset().Match(name) is { Success: true } offset)
        {
            int Part(string group) => int.Parse("0" + offset.Groups[group].Value, CultureInfo.InvariantCulture);
            var seconds = (Part("hours") * 3600) + (Part("minutes") * 60);
            return DateTimeZone.ForOffset(Offset.FromSeconds(offset.Groups["sign"].Value == "-" ? -seconds : seconds));
        }

        var zones = DateTimeZoneProviders.Tzdb;
        var id = zones.Ids.FirstOrDefault(id => id.Equals(name.Replace(' ', '_'), StringComparison.OrdinalIgnoreCase));
        return id is null ? null : zones[id];
    }

    /// <summary>A zone as a heading or preamble names it. "CET" there means Central European clock time.</summary>
    internal static DateTimeZone? FindInText(string word) => word.ToUpperInvariant().Split('/')[0] switch
    {
        "CET" or "CEST" or "MEZ" or "MESZ" => Find("Europe/Brussels"),
        "EET" or "EEST" => Find("Europe/Helsinki"),
        "WET" or "WEST" => Find("Europe/Lisbon"),
        "GMT" when word.Contains('/') => Find("Europe/London"),
        "AEST" => Find("+10"),
        "AFRICA" or "AMERICA" or "ASIA" or "ATLANTIC" or "AUSTRALIA" or "EUROPE" or "PACIFIC" or "US" => Find(word),
        ['U', 'T', 'C', ..] or ['G', 'M', 'T', ..] or ['+' or '-', ..] => Find(word),
        _ => null,
    };

    /// <summary>Unix seconds as <c>2026-06-01T00:00:00Z</c>.</summary>
    internal static string Spell(long seconds) =>
        DateTime.UnixEpoch.AddSeconds(seconds).ToString("s", CultureInfo.InvariantCulture) + "Z";

    [GeneratedRegex(
        "^(UTC|GMT|(UTC|GMT)? ?(?<sign>[+-])(?<hours>0?[0-9]|1[0-4])(:?(?<minutes>[0-5][0-9]))?)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FixedOffset();
}
