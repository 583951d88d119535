namespace Exchange.Rules;

/// <summary>Thousandths of a degree Celsius.</summary>
public readonly record struct Temperature(int Millidegrees)
{
    public static Temperature FromCelsius(double degrees) =>
        new((int)Math.Round(degrees * 1000, MidpointRounding.AwayFromZero));
}

/// <summary>A price that follows the slot's temperature within bounds, or is fixed.</summary>
public readonly record struct IndexedPrice(Price Base, Price PerDegree, Temperature Reference, Price Min, Price Max)
{
    /// <summary>The largest size that it can take, of either sign.</summary>
    public Price Extreme => Price.Max(Max, -Min);

    public static IndexedPrice Fixed(Price price) => new(price, Price.Zero, default, price, price);

    /// <summary>Where the oracle is silent, the reference temperature holds. The change rounds towards zero.</summary>
    public Price At(Temperature? temperature)
    {
        long degrees = (temperature ?? Reference).Millidegrees - (long)Reference.Millidegrees;
        var price = Base.Millionths + (Math.BigMul(PerDegree.Millionths, degrees) / 1000);
        return new Price((long)Int128.Clamp(price, Min.Millionths, Max.Millionths));
    }
}
