namespace Exchange.Simulator.Files;

public enum DataKind
{
    Meter,
    Price,
    Weather,

    /// <summary>Numbers over time whose meaning the file does not give.</summary>
    Series,
}

/// <summary>
/// What a file measures. Energy is in kWh, a price per kWh, temperature in °C, irradiance in W/m² and wind in m/s.
/// </summary>
public enum Channel
{
    Import,
    Export,
    Load,
    Generation,
    Price,
    Temperature,

    /// <summary>Global irradiance on the horizontal.</summary>
    Ghi,

    /// <summary>Direct irradiance, normal to the sun.</summary>
    Dni,

    /// <summary>Diffuse irradiance on the horizontal.</summary>
    Dhi,
    Wind,
    Value,
}

internal static class ChannelExtensions
{
    public static DataKind Kind(this Channel channel) => channel switch
    {
        <= Channel.Generation => DataKind.Meter,
        Channel.Price => DataKind.Price,
        Channel.Value => DataKind.Series,
        _ => DataKind.Weather,
    };

    public static bool IsEnergy(this Channel channel) => channel.Kind() == DataKind.Meter;

    public static string Name(this Channel channel) => channel.ToString().ToLowerInvariant();
}
