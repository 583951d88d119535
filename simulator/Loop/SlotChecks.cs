using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Results;

namespace Exchange.Simulator.Loop;

/// <summary>What must hold in every slot. A run stops rather than give bills that do not add up.</summary>
internal static class SlotChecks
{
    /// <summary>Every kWh and every unit of money of a settled slot has two sides.</summary>
    public static void Books(SlotRecord record)
    {
        var sheet = record.Sheet;
        Energy traded = default, called = default, islanded = default;
        var paid = Money.Zero;
        for (var i = 0; i < sheet.Awards.Length; i++)
        {
            var (reserve, share) = (sheet.ReserveOf(i), sheet.Readings[i].Reserve);
            var isWithinShare = reserve >= Energy.Min(share, Energy.Zero) && reserve <= Energy.Max(share, Energy.Zero);
            Require(isWithinShare, sheet.Slot, "a reading differs from the energy that was settled for it");
            traded += sheet.PositionOf(i);
            called += reserve;
            islanded += sheet.Residuals[i].Island;
            paid += sheet.Awards[i].Paid;
        }

        Require(traded == Energy.Zero, sheet.Slot, "peers bought more or less than they sold");
        Require(SumOf(sheet.Shared) == Energy.Zero, sheet.Slot, "more or less was shared in than out");
        Require(called == Energy.Zero, sheet.Slot, "more or less reserve was received than given");
        Require(
            islanded == Energy.Zero || !sheet.StopsTrades || !IslandsAreClosed(record),
            sheet.Slot,
            "an island's members took more or less than they gave");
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

    /// <summary>
    /// A real meter knows nothing of a simulated outage, and goes on drawing from the grid. An unpaid call for reserve
    /// can fall to the island on one side and to the grid on the other.
    /// </summary>
    private static bool IslandsAreClosed(SlotRecord record) => record.Setup.Participants.Index().All(
        member => record.Sheet.Readings[member.Index] is var reading
            && reading.OutageSeconds == record.IslandSeconds[member.Item.Zone]
            && reading.Reserve == record.Sheet.ReserveOf(member.Index));

    private static Energy SumOf(ReadOnlySpan<Allotment> allotments)
    {
        var sum = Energy.Zero;
        foreach (ref readonly var allotment in allotments)
        {
            sum += allotment.Energy;
        }

        return sum;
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
