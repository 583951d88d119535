using Exchange.Rules;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Faults;

public sealed class GridPropertyTests
{
    private const int Seeds = 150;

    /// <summary>Each meter rounds by itself.</summary>
    private static readonly Energy s_rounding = new(2);

    [Fact]
    public void Power_balances_in_every_island() => ForEverySlot(FaultsAtGates, record =>
    {
        foreach (var island in Islands(record))
        {
            Assert.Equal(0, island.Sum(i => record.Sheet.Readings[i].Net.WattHours));
            Assert.All(island, i => Assert.Equal(Energy.Zero, record.Sheet.Residuals[i].Grid));
        }
    });

    [Fact]
    public void Energy_and_money_are_conserved_whenever_faults_fall() => ForEverySlot(FaultsAnyTime, record =>
    {
        var sheet = record.Sheet;
        var everyone = Enumerable.Range(0, record.Sites.Length).ToArray();
        Assert.Equal(0, sheet.Readings.Sum(reading => reading.Outage.WattHours + reading.Reserve.WattHours));
        Assert.Equal(0, sheet.Extras.Sum(extra => extra.Amount));
        Assert.Equal(
            sheet.Fees.Amount + sheet.Residuals.Sum(residual => residual.Paid.Amount),
            everyone.Sum(i => record.AccountOf(i).Bill.Amount));
        foreach (var i in everyone)
        {
            var account = record.AccountOf(i);
            Assert.Equal(sheet.Readings[i].Net, account.Bought - account.Sold + account.Import - account.Export);
            Assert.InRange(account.Unserved.WattHours, 0, (account.Load + s_rounding).WattHours);
            Assert.InRange(account.Curtailed.WattHours, 0, (account.Generation + s_rounding).WattHours);
        }
    });

    [Fact]
    public void Every_call_is_covered_by_its_providers_reading() => ForEverySlot(FaultsAnyTime, record =>
    {
        var all = record.Sheet.ReserveCalls;
        var buyers = all.Select(call => call.Buyer).ToHashSet();
        foreach (var calls in all.Where(call => !buyers.Contains(call.Provider)).GroupBy(call => call.Provider))
        {
            Assert.Equal(record.Sheet.Readings[calls.Key].Reserve.WattHours, calls.Sum(call => call.Energy.WattHours));
        }
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Priority_is_never_inverted(bool perfectForecasts)
    {
        var shortages = 0;
        ForEverySlot(
            seed => new RandomGrid(seed) { WholeSlots = true, Unhindered = true, PerfectForecasts = perfectForecasts },
            record =>
            {
                var (sheet, members) = (record.Sheet, record.Setup.Participants);
                int Rank(int i) => sheet.Emergencies[i] ? members[i].Tier : Participant.LowestTier + 1;
                bool IsShort(int i) => sheet.Emergencies[i] && record.Sites[i].Unserved > s_rounding;
                foreach (var island in Islands(record))
                {
                    foreach (var needy in island.Where(IsShort))
                    {
                        shortages++;
                        Assert.DoesNotContain(island, i => Rank(i) > Rank(needy) && sheet.Readings[i].Net > s_rounding);
                    }
                }
            });

        Assert.True(shortages > 20, "The random grids must put emergencies to the test.");
    }

    private static RandomGrid FaultsAtGates(int seed) => new(seed) { WholeSlots = true };

    private static RandomGrid FaultsAnyTime(int seed) => new(seed);

    private static void ForEverySlot(Func<int, RandomGrid> grid, Action<SlotRecord> check)
    {
        for (var seed = 1; seed <= Seeds; seed++)
        {
            var (yaml, slot) = (grid(seed).Write(), default(Slot));
            var failure = Record.Exception(() => Play.Watching(ScenarioSource.FromText(yaml, "").Load(), record =>
            {
                slot = record.Sheet.Slot;
                check(record);
            }));
            Assert.True(failure is null, $"Slot {slot} of\n{yaml}\n{failure}");
        }
    }

    /// <summary>The participants under each link that is cut at the gate, and under no lower one.</summary>
    private static IEnumerable<int[]> Islands(SlotRecord record)
    {
        int Top(int zone) =>
            zone == Zone.NoParent || record.Sheet.Links[zone].Cut ? zone : Top(record.Setup.Zones[zone].Parent);
        return Enumerable.Range(0, record.Sites.Length)
            .GroupBy(i => Top(record.Setup.Participants[i].Zone))
            .Where(island => island.Key != Zone.NoParent)
            .Select(island => island.ToArray());
    }
}
