using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Markets;

namespace Exchange.Simulator.Sites;

/// <summary>What a tariff's charges add to a kWh in the planned slot, worked out once for all its sites.</summary>
internal sealed class SlotCosts(Tariff tariff)
{
    private readonly BillingMonths _months = new(tariff.Import.Calendar.TimeZone);
    private UnitCosts _unit;

    public ref readonly UnitCosts Unit => ref _unit;

    public PeerTerms Peers { get; private set; }

    public BillingMonth Month { get; private set; }

    public void Prepare(Slot slot)
    {
        _unit = tariff.CostsIn(slot);
        (Peers, Month) = (_unit.Peers, _months.At(tariff.Import.Calendar.StartOf(slot)));
    }
}
