using Exchange.Rules;

namespace Exchange.Wallet.Auditing;

/// <summary>What the audit keeps for one participant beside the ledger's balance.</summary>
internal sealed class ReplayedAccount
{
    /// <summary>Settled slots, premiums and reserve; negative if it earned.</summary>
    public Money Bill { get; set; }

    /// <summary>Deposits and fees for clearing, less what was paid out.</summary>
    public Money PaidIn { get; set; }

    public Money Withdrawing { get; set; }

    /// <summary>The first slot in which it takes no part, if it is leaving.</summary>
    public Slot? Until { get; set; }

    /// <summary>What it won in slots whose readings are still to come, and how its zone cleared in them.</summary>
    public Dictionary<Slot, (Award Award, ZoneResult Zone)> Unsettled { get; } = [];

    /// <summary>All that the exchange should hold for it, free or locked.</summary>
    public Money Total => Unsettled.Values.Aggregate(PaidIn - Bill, (total, slot) => total - slot.Award.Paid);
}
