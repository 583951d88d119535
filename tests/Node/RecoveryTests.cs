using Exchange.Node;
using Exchange.Node.Control;
using Exchange.Node.Storage;
using Exchange.Node.Strategies;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

public sealed class RecoveryTests(TestChain chain) : IClassFixture<TestChain>
{
    [Fact]
    public async Task Withdrawal_that_the_wallet_collected_first_is_no_failure()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync(0, 1, 2);
        await street.Market.SendAsync(Owner(2), street.Contracts.Exchange.RequestWithdrawal(2, Money.FromAmount(5)));
        await street.PlayAsync(0);
        await street.Market.SendAsync(Owner(2), street.Contracts.Exchange.ClaimWithdrawal(2));

        Assert.Contains(2, street.View.Claimants);
        Assert.True(await street[2].Prosumer.TakeAsync(SlotStep.Withdraw, default, 0, Cancellation));
        Assert.Equal(55, await street.TokensAsync(2));
    }

    [Fact]
    public async Task Nodes_killed_after_every_step_lose_nothing_and_sign_nothing_twice()
    {
        await using var street = await Street.DeployAsync(chain);
        var disks = new FaultyDisk[3];
        var sent = new HashSet<object>();
        street.Adjust = (participant, options) => options with
        {
            OpenFile = (disks[participant] = new FaultyDisk()).Open,
            Tap = (call, send) =>
            {
                lock (sent)
                {
                    sent.Add(call.Request);
                }

                return send();
            },
        };
        await street.StartAsync();

        await street.StepAsync(SlotStep.Bid, 0);
        await KillAllAsync(laterWattHours: 700);
        await street.StepAsync(SlotStep.Bid, 0);
        Assert.Equal(OneKilowattHour, (await street.ClearAsync(0)).AwardOf(2).Bought);
        await KillAllAsync(laterWattHours: 1000);
        await street.StepAsync(SlotStep.Learn, 0);
        await street.AdvanceToAsync(street.Times.End(default));
        await street.StepAsync(SlotStep.Report, 0);
        await KillAllAsync(laterWattHours: 1);
        await street.StepAsync(SlotStep.Report, 0);
        await street.StepAsync(SlotStep.Settle, 0);

        Assert.Equal(3, sent.OfType<V1.Order>().Count());
        Assert.Equal(3, sent.OfType<V1.Reading>().Count());
        Assert.Equal(99.81m, await street.BalanceAsync(2));

        async Task KillAllAsync(long laterWattHours)
        {
            street.Sites[2].WattHours = laterWattHours;
            for (var participant = 0; participant < 3; participant++)
            {
                // Nothing more reaches the disk, as after a kill.
                disks[participant].WritesLeft = 0;
                await street.RestartAsync(participant);
            }
        }
    }

    [Fact]
    public async Task Clearer_that_restarts_after_sealing_gives_no_more_receipts()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync(1);
        await street.AdvanceToAsync(street.Times.Gate(default));

        // Its turn has not come, so the book is sealed but the slot stays open.
        await Assert.ThrowsAnyAsync<RefusedException>(() => street.StepAsync(SlotStep.Clear, 0));
        await street.RestartAsync(1);

        using var channel = street.Dial(1);
        var call = new V1.Clearer.ClearerClient(channel)
            .SubmitOrderAsync(street.Market.Order(2, 0, Buy(1, 1)).ToWire(), cancellationToken: Cancellation);
        Assert.Equal(StatusCode.FailedPrecondition, await call.RefusalAsync());
    }

    [Fact]
    public async Task Strategy_remembers_across_restarts()
    {
        var adaptive =
            new StrategySettings { Name = "adaptive", Sell = new PriceRule(Pricing.Adaptive) { Patience = 1 } };
        var unbroken = await AsksAsync(restart: false);

        Assert.Equal(3, unbroken.Distinct().Count());
        Assert.Equal(unbroken, await AsksAsync(restart: true));

        async Task<List<Price>> AsksAsync(bool restart)
        {
            await using var street = await Street.DeployAsync(chain);
            street.Adjust = (participant, options) => participant == 0 ? options with { Strategy = adaptive } : options;
            await street.StartAsync();
            var asks = new List<Price>();
            for (var slot = 0; slot < 3; slot++)
            {
                asks.Add((await street.PlayAsync(slot)).Asks.Mean);
                await (restart ? street.RestartAsync(0) : Task.CompletedTask);
            }

            return asks;
        }
    }

    [Fact]
    public async Task Damaged_database_is_kept_and_its_trades_come_back_from_the_chain()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        await street.PlayAsync(0);
        await street.PlayAsync(1);
        await street.StopAsync(2);
        await File.WriteAllTextAsync(street.DatabaseOf(2), new string('x', 20_000), Cancellation);

        await street.StartAsync(2);
        await street.PlayAsync(2);

        Assert.Equal([0, 1, 2], street[2].Prosumer.Trader.TradesFrom(default).Select(trade => trade.Slot));
        var kept = Path.ChangeExtension(street.DatabaseOf(2), "damaged-1.db");
        Assert.StartsWith("xxx", await File.ReadAllTextAsync(kept, Cancellation));
    }

    [Fact]
    public async Task Clearer_that_lost_its_receipts_leaves_the_slot_to_the_next_and_keeps_its_bond()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        await street.StepAsync(SlotStep.Bid, 0);
        await street.StepAsync(SlotStep.Bid, 0, turn: 1);
        await street.StopAsync(0);
        File.Delete(street.DatabaseOf(0));
        street.Clock = NodeClock.Own;
        await street.StartAsync(0);
        await street.AdvanceToAsync(street.Times.TurnStart(default, 1));

        Assert.False(await street[0].Prosumer.Clearer.ClearAsync(default, Cancellation));
        Assert.True(await street.StepAsync(SlotStep.Clear, 0, 1, 1));
        await street.StepAsync(SlotStep.Learn, 0, 0, 1, 2);

        Assert.Empty(street.View.OutcomeOf(default)!.Victims);
        Assert.Equal(OneKilowattHour, street.View.AwardOf(2, default)?.Bought);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Database_from_a_backup_counts_as_lost_and_a_current_one_does_not(bool restore)
    {
        await using var street = await Street.DeployAsync(chain);
        var (file, backup) = (street.DatabaseOf(0), street.DatabaseOf(9));
        await street.StartAsync();
        await street.StopAsync(0);
        File.Copy(file, backup);
        await street.StartAsync(0);
        await street.PlayAsync(0);
        await street.StopAsync(0);

        if (restore)
        {
            File.Move(backup, file, overwrite: true);
        }

        var log = new ListLog();
        (street.Clock, street.Adjust) = (NodeClock.Own, (_, options) => options with { Log = log });
        await street.StartAsync(0);

        Assert.Equal(restore ? 1 : 0, log.Count("sits out until slot 3"));
    }

    [Fact]
    public async Task Node_with_a_full_disk_promises_nothing_until_there_is_room()
    {
        await using var street = await Street.DeployAsync(chain);
        var disk = new FaultyDisk();
        street.Adjust = (participant, options) => participant == 0 ? options with { OpenFile = disk.Open } : options;
        await street.StartAsync();

        disk.WritesLeft = 0;
        var error = await Assert.ThrowsAsync<StoreException>(() => street.StepAsync(SlotStep.Bid, 0, 0, 0));
        Assert.Contains("is full", error.Message);
        Assert.False(await street.StepAsync(SlotStep.Bid, 0, 0, 2));
        Assert.False(await NodeClient.IsHealthyAsync(street[0].Url, Owner(0).Address, Cancellation));

        disk.WritesLeft = int.MaxValue;
        Assert.Equal(OneKilowattHour, (await street.PlayAsync(0)).AwardOf(2).Bought);
        Assert.True(await NodeClient.IsHealthyAsync(street[0].Url, Owner(0).Address, Cancellation));
    }

    [Fact]
    public async Task Old_slots_are_pruned()
    {
        await using var street = await Street.DeployAsync(chain);
        street.Adjust = (_, options) => options with { KeepSlots = 2, Durable = false };
        await street.StartAsync();

        for (var slot = 0; slot < 6; slot++)
        {
            await street.PlayAsync(slot);
        }

        Assert.Equal([4, 5], street[2].Prosumer.Trader.TradesFrom(default).Select(trade => trade.Slot));
    }

    [Fact]
    public async Task Database_of_another_member_is_refused()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync(0);
        await street.StopAsync(0);
        File.Copy(street.DatabaseOf(0), street.DatabaseOf(1));

        var error = await Assert.ThrowsAsync<BadInputException>(() => street.StartAsync(1));

        Assert.Contains("another member", error.Message);
    }
}
