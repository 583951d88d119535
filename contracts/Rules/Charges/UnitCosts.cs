namespace Exchange.Rules;

/// <summary>
/// What a tariff's charges add to one more kWh, for those who decide. A cost is all that the member pays, and a price
/// is what the market sees. The default adds nothing.
/// </summary>
internal record struct UnitCosts(VatRate Vat, bool IsNetMetered)
{
    private Price _supplierTaxed;
    private Price _supplierUntaxed;
    private Price _peersTaxed;
    private Price _peersUntaxed;

    /// <summary>What one more kW of the month's peak costs, VAT included.</summary>
    public double PerKwMonth { get; private set; }

    /// <summary>
    /// VAT comes on top of a peer's price, so a saving that bears none is worth less in that price: at 20 %, an
    /// untaxed incentive of 0.12 lets a member bid 0.10 more. It is rounded down, so that a trade is never a loss.
    /// </summary>
    public readonly PeerTerms Peers
    {
        get
        {
            var untaxed = Math.BigMul((_supplierUntaxed - _peersUntaxed).Millionths, VatRate.Whole);
            var (net, rest) = Int128.DivRem(untaxed, VatRate.Whole + Vat.Millionths);
            return new(_supplierTaxed - _peersTaxed + new Price((long)net - (rest < 0 ? 1 : 0)), IsNetMetered);
        }
    }

    public void Add(in Charge charge)
    {
        if (charge.HasVat)
        {
            (_supplierTaxed, _peersTaxed) = (_supplierTaxed + charge.PerKwh, _peersTaxed + charge.Peers);
        }
        else
        {
            (_supplierUntaxed, _peersUntaxed) = (_supplierUntaxed + charge.PerKwh, _peersUntaxed + charge.Peers);
        }

        PerKwMonth += charge.PerKwMonth.Millionths / 1e6 * (charge.HasVat ? Vat.Factor : 1);
    }

    /// <summary>What a kWh from the supplier costs at an import price.</summary>
    public readonly double CostFromSupplier(Price import) =>
        (((import + _supplierTaxed).Millionths * Vat.Factor) + _supplierUntaxed.Millionths) / 1e6;

    /// <summary>The price, in millionths, at which a kWh from a peer comes to a cost.</summary>
    public readonly double PeerMillionthsAt(double cost) =>
        (((cost * 1e6) - _peersUntaxed.Millionths) / Vat.Factor) - _peersTaxed.Millionths;
}
