using Exchange.Simulator.Scenarios;
using NodaTime;
using NodaTime.TimeZones;

namespace Exchange.Simulator.Weather;

/// <summary>Degrees north and east.</summary>
public sealed record Location(double Latitude, double Longitude)
{
    private const double UsualLatitude = 48;

    private static readonly Key<double> LatitudeKey =
        Scenarios.Key.Required("latitude", Kind.Number(-90, 90), "Degrees north; negative is south.");

    private static readonly Key<double> LongitudeKey =
        Scenarios.Key.Required("longitude", Kind.Number(-180, 180), "Degrees east; negative is west.");

    /// <summary>A scenario's <c>location</c>.</summary>
    public static Key<Location> Key { get; } = Scenarios.Key.Optional(
        "location",
        Kind.Map([LatitudeKey, LongitudeKey], map => new Location(map.Get(LatitudeKey), map.Get(LongitudeKey))),
        "Where the community is. Default: the weather file's station, else the time zone's city.");

    /// <summary>
    /// The city that a time zone is named for, or else a temperate place where its clocks fit the sun.
    /// </summary>
    public static Location Of(DateTimeZone zone, Instant time)
    {
        if (zone != DateTimeZone.Utc)
        {
            var source = TzdbDateTimeZoneSource.Default;
            var canonical = source.CanonicalIdMap.TryGetValue(zone.Id, out var id) ? id : null;
            var city = source.ZoneLocations?.FirstOrDefault(place => place.ZoneId == zone.Id)
                ?? source.ZoneLocations?.FirstOrDefault(place => place.ZoneId == canonical);
            if (city is not null)
            {
                return new Location(city.Latitude, city.Longitude);
            }
        }

        return new Location(UsualLatitude, zone.GetZoneInterval(time).StandardOffset.Seconds / 240.0);
    }
}
