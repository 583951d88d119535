using NodaTime;

namespace Exchange.Simulator.Weather;

/// <summary>Where the sun appears, as a unit vector.</summary>
public readonly record struct Sun(double East, double North, double Up)
{
    private const double Radian = Math.PI / 180;
    private const long UnixSecondsAtJ2000 = 946_728_000;

    /// <summary>Degrees from straight up.</summary>
    public double Zenith => Math.Acos(Math.Clamp(Up, -1, 1)) / Radian;

    /// <summary>Degrees clockwise from north.</summary>
    public double Azimuth => ((Math.Atan2(East, North) / Radian) + 360) % 360;

    /// <summary>Meeus's short solar series, with refraction for 1,000 hPa and 10 °C.</summary>
    public static Sun At(Instant time, Location location) => At(time.ToUnixTimeSeconds(), location);

    internal static Sun At(double unixSeconds, Location location)
    {
        var days = (unixSeconds - UnixSecondsAtJ2000) / 86_400;
        var centuries = days / 36_525;
        var anomaly = (357.52911 + (35_999.05029 * centuries)) * Radian;
        var centre = ((1.914602 - (0.004817 * centuries)) * Math.Sin(anomaly))
            + (0.019993 * Math.Sin(2 * anomaly))
            + (0.000289 * Math.Sin(3 * anomaly));
        var (sinNode, cosNode) = Math.SinCos((125.04 - (1934.136 * centuries)) * Radian);
        var nutation = -0.00478 * sinNode;
        var longitude = (280.46646 + (36_000.76983 * centuries) + centre - 0.00569 + nutation) * Radian;
        var (sinTilt, cosTilt) = Math.SinCos((23.439291 - (0.0130042 * centuries) + (0.00256 * cosNode)) * Radian);

        var (sinLongitude, cosLongitude) = Math.SinCos(longitude);
        var ascension = Math.Atan2(cosTilt * sinLongitude, cosLongitude);
        var sinDeclination = sinTilt * sinLongitude;
        var cosDeclination = Math.Sqrt(1 - (sinDeclination * sinDeclination));
        var sidereal = 280.46061837 + (360.98564736629 * days) + (nutation * cosTilt);
        var (sinHour, cosHour) = Math.SinCos((((sidereal + location.Longitude) % 360) * Radian) - ascension);
        var (sinLatitude, cosLatitude) = Math.SinCos(location.Latitude * Radian);

        return Refracted(new Sun(
            -cosDeclination * sinHour,
            (cosLatitude * sinDeclination) - (sinLatitude * cosDeclination * cosHour),
            (sinLatitude * sinDeclination) + (cosLatitude * cosDeclination * cosHour)));
    }

    private static Sun Refracted(Sun sun)
    {
        var elevation = 90 - sun.Zenith;
        if (elevation is < -0.8333 or > 89)
        {
            return sun;
        }

        var lift = 1000 / 1010.0 * 1.02 / 60 / Math.Tan((elevation + (10.3 / (elevation + 5.11))) * Radian);
        var (up, level) = Math.SinCos((elevation + lift) * Radian);
        var scale = level / Math.Cos(elevation * Radian);
        return new Sun(sun.East * scale, sun.North * scale, up);
    }
}
