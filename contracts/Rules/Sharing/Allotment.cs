namespace Exchange.Rules;

/// <summary>What one member got from a slot's sharing.</summary>
/// <param name="Energy">Negative if it gave.</param>
/// <param name="Price">What it paid its peers for each kWh, or earned from them.</param>
/// <param name="TariffPrice">What its supplier had billed or paid for each kWh, which is undone.</param>
internal readonly record struct Allotment(Energy Energy, Price Price, Price TariffPrice)
{
    /// <summary>The change to what the member pays its supplier.</summary>
    public Money ToSupplier => -(Energy * TariffPrice);

    public Money ToPeers => Energy * Price;

    /// <summary>It is never negative.</summary>
    public Money Saving => Energy * (TariffPrice - Price);
}
