using Exchange.Rules;

namespace Exchange.Simulator.Markets;

/// <summary>Sharing in the market with no chain, where every reading comes in time.</summary>
internal sealed class LocalSharing(MarketSetup setup, SharingSetup sharing, Ledger ledger)
{
    private readonly Allotting _allotting = new(sharing.Rules, setup.Zones, setup.Participants);
    private readonly uint[] _shares = [.. sharing.Shares];
    private readonly SharingClaim[] _claims = new SharingClaim[sharing.Shares.Count];

    /// <summary>Shares a slot whose readings have just been settled.</summary>
    public void Share(SlotSheet sheet)
    {
        for (var i = 0; i < _claims.Length; i++)
        {
            _claims[i] = new(ledger.ClaimOf(sheet.Slot, i, sheet.Readings[i].Net, sheet.Residuals[i]), _shares[i]);
        }

        _allotting.Allot(_claims, sheet.Rates, Allotting.PriceOf(sheet.SharingPrice, sheet.Rates[0]), sheet.Shared);
        for (var i = 0; i < _claims.Length; i++)
        {
            if (sheet.Shared[i].Energy != Energy.Zero)
            {
                ledger.CreditShared(sheet.Slot, i, sheet.Shared[i], clearing: null);
            }
        }
    }
}
