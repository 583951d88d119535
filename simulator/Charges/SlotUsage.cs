using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Charges;

/// <summary>The one place that says which part of a settled reading was exchanged with peers.</summary>
internal static class SlotUsage
{
    public static Usage UsageOf(this SlotSheet sheet, int participant)
    {
        var usage = new Usage(sheet.Readings[participant].Net);
        usage.AddPeers(sheet.PositionOf(participant), sheet.PurchasesOf(participant));
        if (sheet.ReserveCalls.Count > 0)
        {
            usage.AddPeers(sheet.ReserveOf(participant), ReserveCalledBy(sheet, participant));
        }

        ref readonly var residual = ref sheet.Residuals[participant];
        if (residual.Island != Energy.Zero)
        {
            // The operator's part of a residual also holds the refund for trades that the outage stopped.
            usage.AddPeers(residual.Island, residual.Paid - residual.ToSupplier + sheet.Stopped[participant].Refund);
        }

        if (sheet.Shared.Length > 0 && sheet.Shared[participant].Energy != Energy.Zero)
        {
            usage.AddPeers(sheet.Shared[participant].Energy, sheet.Shared[participant].ToPeers);
        }

        return usage;
    }

    private static TradeSum ReserveCalledBy(SlotSheet sheet, int participant)
    {
        TradeSum called = default;
        foreach (var call in sheet.ReserveCalls)
        {
            if (call.Buyer == participant && call.Energy < Energy.Zero)
            {
                called += new TradeSum(-call.Energy, -call.Energy * call.Price);
            }
        }

        return called;
    }
}
