using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Control;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

/// <summary>Participant 2 takes 1 kWh a slot at 0.30, and its default reading is 5 kWh.</summary>
public sealed class CorrectionTests(TestChain chain) : IClassFixture<TestChain>
{
    private readonly ListLog _log = new();

    [Fact]
    public async Task Measured_reading_replaces_an_estimate_through_a_clearer_and_only_once()
    {
        await using var street = await StartAsync(0, 1, 2);
        (street.Sites[2].WattHours, street.Sites[2].Estimates) = (4000, true);
        await street.AdvanceToAsync(street.Times.End(default));
        await street.StepAsync(SlotStep.Report, 0);
        await street.StepAsync(SlotStep.Settle, 0);
        await CorrectAsync(street);
        Assert.Equal(ReadingSource.Estimate, street.View.ProvisionalOf(2)[default].Source);
        Assert.Equal(98.80m, await street.BalanceAsync(2));

        (street.Sites[2].WattHours, street.Sites[2].Estimates) = (1000, false);
        var byNode = await CorrectAsync(street);
        await street.RestartAsync(2);
        var block = street.Follower.Block;
        await CorrectAsync(street);

        Assert.Equal((0, block), (byNode, street.Follower.Block));
        Assert.Equal(99.70m, await street.BalanceAsync(2));
        Assert.Equal(ReadingSource.Meter, Assert.Single(await CorrectionsAsync(street)).Source);
    }

    [Fact]
    public async Task Node_that_was_defaulted_while_down_corrects_every_slot_from_its_store_and_its_site()
    {
        const int Slots = 12;
        await using var street = await StartAsync(2);
        await street.AdvanceToAsync(street.Times.End(default));
        await street.StepAsync(SlotStep.Report, 0);
        await street.StopAsync(2);
        await DefaultAsync(street, Slots);
        Assert.Equal(100 - (Slots * 1.50m), await street.BalanceAsync(2));

        // The first slot keeps the reading that the node stored, whatever the site says now.
        street.Sites[2].WattHours = 2000;
        await street.StartAsync(2);
        await CorrectAsync(street);
        await street.RestartAsync(2);
        await CorrectAsync(street);

        Assert.Empty(street.View.ProvisionalOf(2));
        Assert.Equal(100 - 0.30m - ((Slots - 1) * 0.60m), await street.BalanceAsync(2));
        Assert.Equal(Slots, (await CorrectionsAsync(street)).Count);
    }

    [Fact]
    public async Task Correction_that_a_clearer_takes_and_drops_is_settled_by_the_node()
    {
        await using var street = await StartAsync(0, 1, 2);
        await DefaultAsync(street, slots: 1);

        await street.StepAsync(SlotStep.Correct, 0, 0, 2);
        Assert.Equal(98.50m, await street.BalanceAsync(2));
        await street.StepAsync(SlotStep.Correct, 0, 0, 2);
        var block = street.Follower.Block;
        await street.StepAsync(SlotStep.Settle, 0);

        Assert.Equal((99.70m, block), (await street.BalanceAsync(2), street.Follower.Block));
    }

    [Fact]
    public async Task Reading_that_comes_after_the_window_is_logged_once_and_never_sent()
    {
        await using var street = await StartAsync(0, 1, 2);
        await DefaultAsync(street, slots: 1);
        await street.AdvanceToAsync(street.View.ProvisionalOf(2)[default].Until);
        var block = street.Follower.Block;

        await CorrectAsync(street);
        await CorrectAsync(street);

        Assert.Equal(1, _log.Count("will not count, and is not sent: The correction window for that slot has closed."));
        Assert.Equal((98.50m, block), (await street.BalanceAsync(2), street.Follower.Block));
    }

    [Fact]
    public async Task Clearer_refuses_a_reading_that_will_not_count_and_says_why()
    {
        await using var street = await StartAsync(0);
        await DefaultAsync(street, slots: 4);
        await street.Market.SettleAsync(0, [street.Market.Reading(2, 0, default)]);
        await street.Market.SettleAsync(1, [Estimate(street, 1)]);
        await street.Market.SendAsync(OperatorKey, street.Contracts.Bills!.Correct(2, [(new(2), OneKilowattHour)]));
        await street.Market.SendAsync(Owner(2), street.Contracts.Exchange.Leave(2));
        await street.Follower.SyncAsync(Cancellation);

        Assert.Contains("its bill is final", await RefusalAsync(street, street.Market.Reading(2, 0, default)));
        Assert.Contains("settled on an estimate", await RefusalAsync(street, Estimate(street, 1)));
        Assert.Contains("settled on the operator's reading", await RefusalAsync(street, Estimate(street, 2)));
        Assert.Contains("not open", await RefusalAsync(street, Estimate(street, street.View.OpenSlot.Number + 1)));
        await street.AdvanceToAsync(street.View.ProvisionalOf(2)[new(3)].Until);
        Assert.Contains("window", await RefusalAsync(street, street.Market.Reading(2, 3, default)));
    }

    [Fact]
    public async Task Clearer_lets_a_measured_reading_replace_an_estimate_that_it_holds()
    {
        await using var street = await StartAsync(0);
        await street.AdvanceToAsync(street.Times.End(default));

        await SubmitAsync(street, Estimate(street, 0));
        await SubmitAsync(street, street.Market.Reading(2, 0, new(OneKilowattHour)));
        var again = await Assert.ThrowsAsync<RpcException>(() => SubmitAsync(street, Estimate(street, 0)));
        await street.StepAsync(SlotStep.Settle, 0);

        Assert.Equal(StatusCode.AlreadyExists, again.StatusCode);
        Assert.Equal(99.70m, await street.BalanceAsync(2));
        Assert.Empty(street.View.ProvisionalOf(2));
    }

    [Fact]
    public async Task Correction_that_a_reorganisation_undoes_is_made_again()
    {
        await using var street = await StartAsync(2);
        await DefaultAsync(street, slots: 1);
        var fork = await chain.Client.RequestAsync("evm_snapshot", [], Cancellation);
        await CorrectAsync(street);

        await chain.ControlAsync("evm_revert", fork.GetString()!);
        await street.Follower.SyncAsync(Cancellation);
        Assert.Equal(98.50m, await street.BalanceAsync(2));
        await CorrectAsync(street);

        Assert.Equal(99.70m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Market_of_version_1_gets_no_estimate_and_no_correction()
    {
        await using var street = await Street.DeployAsync(chain, version: 1);
        street.Adjust = (_, options) => options with { Log = _log };
        await street.StartAsync(0, 2);
        street.Sites[2].Estimates = true;
        await street.AdvanceToAsync(street.Times.ReadingDeadline(default));

        Assert.Contains("version 1 takes no estimates", await RefusalAsync(street, Estimate(street, 0)));
        await street.StepAsync(SlotStep.Report, 0, 0, 2);
        await street.StepAsync(SlotStep.SettleAlone, 0, 0, 2);
        street.Sites[2].Estimates = false;
        await CorrectAsync(street);

        Assert.Equal(1, _log.Count("will not count"));
        Assert.Contains("its bill is final", await RefusalAsync(street, street.Market.Reading(2, 0, default)));
        Assert.Equal(98.50m, await street.BalanceAsync(2));
    }

    private static Signed<ReadingMessage> Estimate(Street street, int slot) => Meter(2).Sign(
        street.Contracts.Domain, new ReadingMessage(2, new(slot), new Reading(new(4000))) { IsEstimate = true });

    /// <summary>Has a neighbour settle the default for participant 2's first slots.</summary>
    private static async Task DefaultAsync(Street street, int slots)
    {
        await street.AdvanceToAsync(street.Times.ReadingDeadline(new Slot(slots - 1)));
        await street.Market.SendAsync(
            OperatorKey,
            Enumerable.Range(0, slots).SelectMany(slot => street.Contracts.Exchange.SettleByDefault(new(slot), [2])));
        await street.Follower.SyncAsync(Cancellation);
    }

    /// <returns>How many transactions participant 2 sent itself.</returns>
    private static async Task<long> CorrectAsync(Street street)
    {
        var round = await street[2].Prosumer.TakeStepAsync(new(SlotStep.Correct, default), Cancellation);
        await street.StepAsync(SlotStep.Settle, 0);
        return round.Transactions;
    }

    private static async Task<List<Corrected>> CorrectionsAsync(Street street) =>
        await street.Contracts.EventsAsync(0, street.Follower.Block, Cancellation).OfType<Corrected>()
            .ToListAsync(Cancellation);

    private static async Task SubmitAsync(Street street, Signed<ReadingMessage> reading)
    {
        using var channel = street.Dial(0);
        await new V1.Clearer.ClearerClient(channel).SubmitReadingAsync(
            reading.ToWire(), cancellationToken: Cancellation);
    }

    private static async Task<string> RefusalAsync(Street street, Signed<ReadingMessage> reading)
    {
        var refusal = await Assert.ThrowsAsync<RpcException>(() => SubmitAsync(street, reading));
        Assert.Equal(StatusCode.FailedPrecondition, refusal.StatusCode);
        return refusal.Status.Detail;
    }

    private async Task<Street> StartAsync(params int[] participants)
    {
        var street = await Street.DeployAsync(chain);
        street.Adjust = (_, options) => options with { Log = _log };
        await street.StartAsync(participants);
        return street;
    }
}
