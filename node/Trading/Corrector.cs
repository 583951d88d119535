using Exchange.Bindings.Events;
using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Node.Telemetry;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Trading;

/// <summary>
/// Replaces the defaults and estimates that its member is billed on, once the node has a better reading. The chain
/// shows which those are and takes each correction once, so a restart loses nothing and repeats nothing.
/// </summary>
internal sealed class Corrector(Membership member, Journal journal, ISite? site)
{
    /// <summary>How many slots the site is asked about in one round. The next round goes on from there.</summary>
    private const int AskedPerRound = 256;

    private readonly HashSet<Slot> _abandoned = [];
    private List<V1.Reading> _withClearer = [];
    private Slot _nextToAsk;

    private MarketView Market => member.Market;

    /// <summary>
    /// One round. What the clearer has not settled since the last round, or does not take now, the node settles itself.
    /// </summary>
    public async Task<bool> CorrectAsync(CancellationToken cancellation)
    {
        await SettleAloneAsync(_withClearer, cancellation);
        _withClearer = [];
        var found = await FindAsync(cancellation);
        _withClearer = await HandToClearerAsync(found, cancellation);
        await SettleAloneAsync(found.Skip(_withClearer.Count), cancellation);
        return true;
    }

    private async Task<List<V1.Reading>> FindAsync(CancellationToken cancellation)
    {
        var all = Market.ProvisionalOf(member.Number);
        _abandoned.RemoveWhere(slot => !all.ContainsKey(slot));
        var open = all.Values.Where(billed => !_abandoned.Contains(billed.Slot))
            .OrderBy(billed => billed.Slot < _nextToAsk)
            .Take(AskedPerRound)
            .ToList();
        if (open.Count == 0)
        {
            return [];
        }

        var stored = journal.History(open.Min(billed => billed.Slot))
            .ToDictionary(record => record.Slot, record => record.Reading);
        List<V1.Reading> found = [];
        foreach (var billed in open.TakeWhile(_ => found.Count < Limits.Corrections))
        {
            _nextToAsk = billed.Slot + 1;
            if (await BetterThanAsync(billed, stored.GetValueOrDefault(billed.Slot.Number), cancellation) is { } better)
            {
                found.Add(better);
            }
            else if (Market.Now >= billed.Until)
            {
                _abandoned.Add(billed.Slot);
            }
        }

        return found;
    }

    /// <returns>A reading that would replace the billed one. It is stored before anyone else sees it.</returns>
    private async Task<V1.Reading?> BetterThanAsync(
        Provisional billed, V1.Reading? stored, CancellationToken cancellation)
    {
        var best = stored?.FromWire();
        if (site is not null && stored is null or { IsEstimate: true })
        {
            best = await site.ReadAsync(billed.Slot, cancellation) ?? best;
        }

        if (best is not { Message: var reading } signed
            || ProvisionalReadings.SourceOf(reading) <= billed.Source
            || (reading.IsEstimate && reading.Reading == new Reading(member.Entry.Terms.DefaultReading)))
        {
            // An estimate that only repeats the default is not worth a transaction.
            return null;
        }

        if ((member.WhyNotOwn(signed, billed.Slot) ?? Market.WhyIgnored(reading)) is { } reason)
        {
            Abandon(billed.Slot, reason);
            return null;
        }

        return journal.AddReading(signed.ToWire());
    }

    /// <returns>The readings that it took, which are the first so many.</returns>
    private async Task<List<V1.Reading>> HandToClearerAsync(List<V1.Reading> readings, CancellationToken cancellation)
    {
        List<V1.Reading> taken = [];
        if (Market.ClearerOf(Market.OpenSlot, 0) is not { } clearer)
        {
            return taken;
        }

        try
        {
            foreach (var reading in readings)
            {
                await member.SubmitAsync(reading, clearer, cancellation);
                member.Log.Correcting(reading.Slot, reading.Net);
                taken.Add(reading);
            }
        }
        catch (RpcException error)
        {
            member.Log.NotTaken(readings[taken.Count].Slot, clearer.Number, "correction", error.Status.Detail);
            await member.Follower.SyncAsync(cancellation);
        }

        return taken;
    }

    private async Task SettleAloneAsync(IEnumerable<V1.Reading> readings, CancellationToken cancellation)
    {
        foreach (var reading in readings.Select(Messages.FromWire))
        {
            if (Market.WhyIgnored(reading.Message) is not null)
            {
                continue;
            }

            await member.SettleAsync([reading], cancellation);
            if (Market.WhyIgnored(reading.Message) is null)
            {
                Abandon(reading.Message.Slot, "The contract skipped it.");
            }
            else
            {
                member.Log.CorrectedAlone(reading.Message.Slot.Number, reading.Message.Reading.Net.WattHours);
            }
        }
    }

    private void Abandon(Slot slot, string reason)
    {
        _abandoned.Add(slot);
        member.Log.WillNotCount(slot.Number, reason);
    }
}
