using Exchange.Simulator.Scenarios;
using NodaTime;
using NodaTime.TimeZones;

namespace Exchange.Simulator.Weather;

/// <summary>Degrees north and east.</summary>
public sealed record Location(double Latitude, double Longitude)
{
    private const double UsualLatitude = 48;

    /// <summary>No place keeps its clocks further from the sun; western China is three hours off.</summary>
    private const double FurthestNoonHours = 3.5;

    private static readonly Key<double> LatitudeKey =
        Scenarios.Key.Required("latitude", Kind.Number(-90, 90), "Degrees north; negative is south.");

    private static readonly Key<double> LongitudeKey =
        Scenarios.Key.Required("longitude", Kind.Number(-180, 180), "Degrees east; negative is west.");

    /// <summary>A scenario's <c>location</c>.</summary>
    public static Key<Location> Key { get; } = Scenarios.Key.Optional(
        "location",
        Kind.Map([LatitudeKey, LongitudeKey], Read),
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

    private static Location Read(Settings map)
    {
        var place = new Location(map.Get(LatitudeKey), map.Get(LongitudeKey));
        var offset = map.Context.TimeZone.GetUtcOffset(map.Context.Calendar.Start).Seconds / 3600.0;
        var lateness = Math.IEEERemainder(offset - (place.Longitude / 15), 24);
        if (Math.Abs(lateness) > FurthestNoonHours)
        {
            map.Self.Warn($"The sun is highest there at about {(int)Math.Round(12 + lateness) % 24:00}:00 by the "
                + "scenario's clock. Check 'timezone', and that a longitude to the west is negative.");
        }

        return place;
    }
}
