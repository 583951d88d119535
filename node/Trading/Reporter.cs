using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Node.Telemetry;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Trading;

/// <summary>
/// Gets the meter's readings settled: through a clearer, which sends many at once, or else by itself.
/// </summary>
internal sealed class Reporter(Membership member, Journal journal, ISite? site)
{
    private Slot? _ignored;

    private Slot Due => member.Market.DueOf(member.Number);

    /// <summary>Hands every reading that is due, up to a slot's, to the clearer of a turn of that slot.</summary>
    public async Task<bool> ReportAsync(Slot last, int turn, CancellationToken cancellation)
    {
        var readings = await CollectAsync(last, cancellation);
        if (member.Market.ClearerOf(last, turn) is not { } clearer)
        {
            return false;
        }

        try
        {
            foreach (var reading in readings)
            {
                await member.SubmitAsync(reading, clearer, cancellation);
            }
        }
        catch (RpcException error)
        {
            member.Log.NotTaken(last.Number, clearer.Number, "reading", error.Status.Detail);
            if (error.StatusCode == StatusCode.FailedPrecondition)
            {
                // The clearer may have seen the slot settled first. Only the chain's word ends the attempts.
                await member.Follower.SyncAsync(cancellation);
            }

            return Due > last;
        }

        return Due > last || (readings is [.., var latest] && latest.Slot == last.Number);
    }

    /// <summary>
    /// Settles its own readings up to a slot's. Where the meter has none by the deadline it settles the registered
    /// default, since no later reading or order counts until then.
    /// </summary>
    public async Task<bool> SettleAloneAsync(Slot last, CancellationToken cancellation)
    {
        var readings = await CollectAsync(last, cancellation);
        await member.SettleAsync(readings.Select(Messages.FromWire), cancellation);
        NodeTelemetry.ReadingsSettled.Add(readings.Count);
        if (readings.Count == 0 && Due <= last && member.Market.Now >= member.Market.Schedule.ReadingDeadline(Due))
        {
            member.Log.Defaulted(Due.Number);
            await member.SendAsync(member.Contracts.Exchange.SettleByDefault(Due, [member.Number]), cancellation);
        }

        return Due > last;
    }

    /// <summary>The run of readings from the one that is due. Each is stored before anyone else sees it.</summary>
    private async Task<List<V1.Reading>> CollectAsync(Slot last, CancellationToken cancellation)
    {
        var readings = new List<V1.Reading>();
        for (var slot = Due; slot <= last && readings.Count < Limits.ReadingsPerParticipant; slot++)
        {
            if (!member.Market.TakesPart(member.Number, slot)
                || (journal[slot].Reading ?? await ReadAsync(slot, cancellation)) is not { } reading)
            {
                break;
            }

            readings.Add(reading);
        }

        return readings;
    }

    private async Task<V1.Reading?> ReadAsync(Slot slot, CancellationToken cancellation)
    {
        if (site is null || await site.ReadAsync(slot, cancellation) is not { } reading)
        {
            return null;
        }

        if (member.WhyNotOwn(reading, slot) is { } fault)
        {
            throw new RefusedException(fault);
        }

        if (member.Market.WhyIgnored(reading.Message) is not { } reason)
        {
            return journal.AddReading(reading.ToWire());
        }

        if (_ignored != slot)
        {
            _ignored = slot;
            member.Log.WillNotCount(slot.Number, reason);
        }

        return null;
    }
}
