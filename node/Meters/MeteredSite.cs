using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Microsoft.Extensions.Logging;

namespace Exchange.Node.Meters;

/// <summary>
/// A node's real site. It signs the readings with the meter's key, and estimates as such where the market has them.
/// </summary>
internal sealed class MeteredSite(MqttSite site, int participant, Key meter, MarketContracts contracts)
    : ISite, IAsyncDisposable
{
    /// <summary>Starts metering by the chain's time, which therefore has to pass as fast as real time.</summary>
    /// <exception cref="RefusedException">The registry does not know the key as this member's meter.</exception>
    public static MeteredSite Start(
        MeterSettings settings, Key meter, string file, int participant, Follower follower, ILogger log)
    {
        var market = follower.Market;
        var schedule = market.Schedule;
        var registered = market.MeterIn(participant, market.OpenSlot + schedule.NoticeSlots);
        if (meter.Address != registered && meter.Address != market.MeterIn(participant, market.OpenSlot))
        {
            throw new RefusedException(
                $"The site's key is {meter.Address}, but the registry has {registered} as this member's meter.");
        }

        var clock = new ChainClock(() => follower.Market.Now, TimeProvider.System);
        var times = new SlotTimes(schedule.Origin * 1000, schedule.SlotLength * 1000L);
        var unmetered = market.MemberAt(participant)!.Terms.DefaultReading;
        var site = new MqttSite(settings, times, unmetered, file, clock, log);
        return new(site, participant, meter, follower.Contracts);
    }

    public ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) => new(site.Expect(slot.Number));

    public ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation)
    {
        site.Dispatch(slot.Number, award);
        return ValueTask.CompletedTask;
    }

    public ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation)
    {
        if (site.Read(slot.Number) is not { } net)
        {
            return default;
        }

        var reading = new ReadingMessage(participant, slot, new Reading(net))
        {
            IsEstimate = contracts.Rules.Version > 1 && site.IsEstimate(slot.Number),
        };
        return new(meter.Sign(contracts.Domain, reading));
    }

    public ValueTask DisposeAsync() => site.DisposeAsync();
}
