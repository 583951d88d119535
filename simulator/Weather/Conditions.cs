using Exchange.Rules;

namespace Exchange.Simulator.Weather;

/// <summary>The mean weather over a short span, and the local time. All sites read the same one.</summary>
public sealed class Conditions
{
    private Sky _sky;

    /// <summary>Outside, in °C.</summary>
    public double Temperature { get; internal set; }

    /// <summary>At 10 m, in m/s.</summary>
    public double Wind { get; internal set; }

    public ref readonly Sky Sky => ref _sky;

    /// <summary>
    /// Whether the irradiance was given as a bare series, which panels take as the light on their own plane.
    /// </summary>
    public bool IsOnPlane { get; internal set; }

    /// <summary>1 in the depth of winter and −1 at the height of summer; less towards the equator.</summary>
    public double Winter { get; internal set; }

    /// <summary>How much warmer than the air a solar cell on an open rack gets, in K for each W/m².</summary>
    internal double CellWarming { get; set; }

    internal Slot Slot { get; set; }

    internal long Second { get; set; } = long.MinValue;

    /// <summary>What to add to a second of the scenario to get the local clock.</summary>
    internal long ClockOffset { get; set; }

    internal void Light(in Sky sky) => _sky = sky;
}
