using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Loop;

/// <summary>What must hold in every slot. A run stops rather than give bills that do not add up.</summary>
internal static class SlotChecks
{
    /// <summary>Every kWh and every unit of money of a settled slot has two sides.</summary>
    public static void Books(SlotSheet sheet)
    {
        Energy traded = default, called = default;
        var paid = Money.Zero;
        for (var i = 0; i < sheet.Awards.Length; i++)
        {
            ref readonly var reading = ref sheet.Readings[i];
            ref readonly var residual = ref sheet.Residuals[i];
            var position = sheet.Awards[i].Position;
            var settled = position + reading.Reserve + residual.Grid + residual.Island;
            Require(settled == reading.Net, sheet.Slot, "a reading differs from the energy that was settled for it");
            traded += position;
            called += reading.Reserve;
            paid += sheet.Awards[i].Paid;
        }

        Require(traded == Energy.Zero, sheet.Slot, "peers bought more or less than they sold");
        Require(called == Energy.Zero, sheet.Slot, "more or less reserve was received than given");
        Require(paid == sheet.Fees, sheet.Slot, "buyers did not pay what sellers and the operator took");
    }

    public static void Followed(Slot slot, Energy dispatched, Energy delivered) =>
        Require(dispatched == delivered, slot, "a site did not deliver what it was dispatched");

    public static void Islands(Slot slot, Islands islands, ReadOnlySpan<DispatchPlan> plans)
    {
        foreach (var members in islands.Members)
        {
            var net = Energy.Zero;
            foreach (var member in members)
            {
                net += plans[member].Net;
            }

            Require(net == Energy.Zero, slot, "an island's load differs from its generation");
        }
    }

    private static void Require(bool holds, Slot slot, string fault)
    {
        if (!holds)
        {
            throw Broken(slot, fault);
        }
    }

    private static RefusedException Broken(Slot slot, string fault) =>
        new($"Slot {slot} does not balance: {fault}. This is a fault in Exchange; please report it with the scenario.");
}
