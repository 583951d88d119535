namespace Exchange.Rules;

/// <summary>What one participant traded with its peers for one slot.</summary>
/// <param name="Bought">Spot purchases, emergency rounds included.</param>
/// <param name="Sold">Spot sales, emergency rounds included.</param>
/// <param name="ContractBought">Deliveries to it under forwards and exercised options.</param>
/// <param name="ContractSold">Deliveries by it under forwards and exercised options.</param>
/// <param name="Paid">What it paid for all of these; negative if it earned.</param>
public readonly record struct Award(Energy Bought, Energy Sold, Energy ContractBought, Energy ContractSold, Money Paid)
{
    /// <summary>The net energy that it has arranged to take from its peers.</summary>
    public Energy Position => Bought - Sold + ContractBought - ContractSold;

    /// <summary>Whether it both bought and sold, so that <see cref="Paid"/> is a difference.</summary>
    internal bool IsTwoSided => Bought + ContractBought > Energy.Zero && Sold + ContractSold > Energy.Zero;
}
