namespace Exchange.Rules;

/// <summary>How charges move the two prices at which a peer is as good a partner as the supplier.</summary>
/// <param name="Advantage">How far above the import price a peer's kWh may be priced, and cost no more.</param>
/// <param name="IsNetMetered">Whether an export can earn the import price.</param>
internal readonly record struct PeerTerms(Price Advantage, bool IsNetMetered)
{
    /// <summary>The supplier's prices as a bidder should see them: the most to bid, and the least to ask.</summary>
    public Rate Limits(in Rate supplier) => this == default ? supplier : new(
        Price.Clamp(supplier.Import + Advantage, -Price.Limit, Price.Limit),
        IsNetMetered ? Price.Max(supplier.Export, supplier.Import) : supplier.Export,
        supplier.StandingPerDay);
}
