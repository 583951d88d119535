namespace Exchange.Simulator.Weather;

/// <summary>
/// Sunlight split into the parts of the Perez model (1990, all sites). The split is made once for everyone, and the
/// light on any one plane is then a handful of products.
/// </summary>
/// <param name="Sun">Where the sun is.</param>
/// <param name="Global">All light on level ground, in W/m².</param>
/// <param name="Beam">Direct light on a plane that faces the sun.</param>
/// <param name="Circumsolar">Diffuse light from around the sun, on a plane that faces it.</param>
/// <param name="Even">Diffuse light from the whole sky, on level ground.</param>
/// <param name="Horizon">Diffuse light from the band along the horizon, on a wall.</param>
public readonly record struct Sky(Sun Sun, double Global, double Beam, double Circumsolar, double Even, double Horizon)
{
    private const double LowSun = 0.0872;

    private static readonly double[] s_clearnessBins = [1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2];

    private static readonly double[] s_coefficients =
    [
        -0.008, 0.588, -0.062, -0.060, 0.072, -0.022,
        0.130, 0.683, -0.151, -0.019, 0.066, -0.029,
        0.330, 0.487, -0.221, 0.055, -0.064, -0.026,
        0.568, 0.187, -0.295, 0.109, -0.152, -0.014,
        0.873, -0.392, -0.362, 0.226, -0.462, 0.001,
        1.132, -1.237, -0.412, 0.288, -0.823, 0.056,
        1.060, -1.600, -0.359, 0.264, -1.127, 0.131,
        0.678, -0.327, -0.250, 0.156, -1.377, 0.251,
    ];

    /// <summary>Sunlight above the atmosphere, in W/m².</summary>
    public static double Extraterrestrial(int dayOfYear) => 1361 * (1 + (0.033 * Math.Cos(Math.Tau * dayOfYear / 365)));

    /// <summary>From any of global, direct normal and diffuse irradiance; what is not known is NaN.</summary>
    public static Sky From(Sun sun, int dayOfYear, double global, double beam, double diffuse)
    {
        var up = Math.Max(sun.Up, 0);
        var space = Extraterrestrial(dayOfYear);
        if (double.IsNaN(diffuse))
        {
            diffuse = double.IsNaN(beam) ? global * DiffuseShare(global, up, space) : global - (beam * up);
        }

        if (double.IsNaN(beam))
        {
            beam = up < LowSun / 2 ? 0 : Math.Clamp((global - diffuse) / up, 0, space);
            diffuse = global - (beam * up);
        }

        (beam, diffuse) = (up > 0 ? Math.Max(beam, 0) : 0, Math.Max(diffuse, 0));
        global = diffuse + (beam * up);
        if (up < LowSun / 2 || diffuse == 0)
        {
            return new Sky(sun, global, beam, 0, diffuse, 0);
        }

        var zenith = Math.Acos(Math.Min(up, 1));
        var cube = 1.041 * zenith * zenith * zenith;
        var clearness = (((diffuse + beam) / diffuse) + cube) / (1 + cube);
        var airMass = 1 / (up + (0.50572 * Math.Pow(96.07995 - double.RadiansToDegrees(zenith), -1.6364)));
        var brightness = diffuse * airMass / space;
        var bin = Array.BinarySearch(s_clearnessBins, clearness);
        var f = s_coefficients.AsSpan(6 * (bin < 0 ? ~bin : bin + 1));
        var circumsolar = Math.Clamp(f[0] + (f[1] * brightness) + (f[2] * zenith), 0, 1);
        var horizon = f[3] + (f[4] * brightness) + (f[5] * zenith);
        return new Sky(
            sun, global, beam, diffuse * circumsolar / Math.Max(up, LowSun), diffuse * (
                1 - circumsolar), diffuse * horizon);
    }

    /// <summary>The correlation of Erbs, Klein and Duffie.</summary>
    private static double DiffuseShare(double global, double up, double space)
    {
        var k = global / (space * Math.Max(up, 0.065));
        return k switch
        {
            <= 0.22 => 1 - (0.09 * k),
            <= 0.8 => 0.9511 + (k * (-0.1604 + (k * (4.388 + (k * (-16.638 + (k * 12.336))))))),
            _ => 0.165,
        };
    }
}
