using Exchange.Rules;

namespace Exchange.Simulator.Markets;

/// <summary>Sharing in the market with no chain, where every reading comes in time.</summary>
internal sealed class LocalSharing(MarketSetup setup, SharingSetup sharing, Ledger ledger)
{
    private readonly Allotting _allotting = new(sharing.Rules, setup.Zones, setup.Participants);

    // The companions for heat end the registry, and have no share.
    private readonly SharingClaim[] _claims =
        [.. setup.Participants.Select((_, i) => new SharingClaim(Energy.Zero, sharing.Shares.ElementAtOrDefault(i)))];

    public void Note(int participant, Energy claim) =>
        _claims[participant] = _claims[participant] with { Energy = claim };

    /// <summary>Shares a slot whose readings have just been settled.</summary>
    public void Share(SlotSheet sheet)
    {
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
