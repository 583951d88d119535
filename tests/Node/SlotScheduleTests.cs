using Exchange.Node.Control;
using Exchange.Node.Scheduling;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node;

/// <summary>Slots are hours with the gate at 600 s. The lead is 600 s, and a turn and a grace are 2 s each.</summary>
public sealed class SlotScheduleTests(TestChain chain) : IClassFixture<TestChain>
{
    [Fact]
    public async Task Steps_fall_due_by_block_time_for_the_nodes_that_they_concern()
    {
        await using var street = await Street.DeployAsync(chain);
        var (gate, end) = (street.Times.Gate(default), street.Times.End(default));

        Assert.Equal(["Bid 0"], await DueAsync(street, gate - 301, node: 2));
        Assert.Equal(["Bid 0", "Post 0"], await DueAsync(street, gate - 300, node: 2));
        Assert.Equal(["Clear 0", "Bid 1", "Learn 0"], await DueAsync(street, gate, node: 0));
        Assert.Equal(["Bid 1", "Learn 0"], await DueAsync(street, gate + 1, node: 1));
        Assert.Equal(["Bid 1", "Clear 1", "Learn 0"], await DueAsync(street, gate + 2, node: 1));
        Assert.Equal(["Learn 0"], await DueAsync(street, street.Times.ClearDeadline(default), node: 1));
        Assert.Equal(["Learn 0", "Report 0", "Report 1", "Collect 0"], await DueAsync(street, end + 1, node: 1));
        Assert.Contains("Settle 0", await DueAsync(street, end + 2, node: 1));
        Assert.Equal(["Learn 0", "SettleAlone 0", "Collect 0"], await DueAsync(street, end + 6, node: 2));
    }

    [Fact]
    public async Task After_a_long_pause_only_the_latest_slots_have_steps_due()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.AdvanceToAsync(street.Times.End(new Slot(1000)) + 60);

        var due = new SlotSchedule(street.Follower).DueAt(street.View.Now);

        Assert.Equal([1000, 1001], due.Select(step => step.Slot.Number).Distinct());
    }

    /// <summary>A node's steps for slot 0, each with its turn. Lodging is due throughout.</summary>
    private static async Task<IEnumerable<string>> DueAsync(Street street, long time, int node)
    {
        await street.AdvanceToAsync(time);
        return new SlotSchedule(street.Follower).DueAt(time)
            .Where(step => step.Slot == default && step.Who(node) && step.Step is not SlotStep.Lodge)
            .Select(step => $"{step.Step} {step.Turn}");
    }
}
