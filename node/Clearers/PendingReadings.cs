using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Clearers;

/// <summary>
/// The readings that wait for a clearer's next batch. They are held in memory only: each sender has stored its own,
/// and keeps sending it until the chain shows it settled.
/// </summary>
internal sealed class PendingReadings(Follower follower)
{
    private readonly SortedDictionary<int, Dictionary<Slot, Signed<ReadingMessage>>> _waiting = [];

    private MarketView Market => follower.Market;

    /// <summary>Takes a reading whose signature has been checked, if it will settle a slot or correct one.</summary>
    /// <returns>Whether it was new.</returns>
    /// <exception cref="RpcException">It is refused.</exception>
    public bool Accept(Signed<ReadingMessage> reading)
    {
        var (participant, slot, _) = reading.Message;
        var due = Market.DueOf(participant);
        if (Market.WhyIgnored(reading.Message) is { } reason)
        {
            throw Messages.Refusal(StatusCode.FailedPrecondition, reason);
        }

        if (slot - due >= Limits.ReadingsPerParticipant)
        {
            throw Messages.Refusal(StatusCode.ResourceExhausted, "Too many earlier readings are still due.");
        }

        lock (_waiting)
        {
            var held = _waiting.GetValueOrDefault(participant) ?? (_waiting[participant] = []);
            if (held.TryGetValue(slot, out var first))
            {
                if (first.Message == reading.Message)
                {
                    return false;
                }

                if (!first.Message.IsEstimate || reading.Message.IsEstimate)
                {
                    throw Messages.Refusal(StatusCode.AlreadyExists, "A different reading for that slot is held.");
                }
            }
            else if (slot < due && held.Keys.Count(other => other < due && Counts(held[other])) >= Limits.Corrections)
            {
                throw Messages.Refusal(StatusCode.ResourceExhausted, "Too many corrections are waiting.");
            }

            held[slot] = reading;
            return true;
        }
    }

    /// <summary>The due readings that the contract would take now, by participant and slot.</summary>
    /// <param name="last">The last slot that can be settled.</param>
    public List<Signed<ReadingMessage>> Ready(Slot last)
    {
        var ready = new List<Signed<ReadingMessage>>();
        lock (_waiting)
        {
            DropSettled();
            foreach (var (participant, held) in _waiting)
            {
                var slot = Market.DueOf(participant);
                for (; slot <= last && held.TryGetValue(slot, out var reading); slot++)
                {
                    ready.Add(reading);
                }
            }
        }

        return ready;
    }

    /// <summary>
    /// Removes and gives the corrections of the earliest few slots, since each slot takes a transaction. They are
    /// tried once: a sender settles by itself what the chain does not show.
    /// </summary>
    public List<Signed<ReadingMessage>> TakeCorrections()
    {
        lock (_waiting)
        {
            DropSettled();
            var taken = _waiting.Values.SelectMany(held => held.Values)
                .Where(reading => reading.Message.Slot < Market.DueOf(reading.Message.Participant))
                .GroupBy(reading => reading.Message.Slot)
                .OrderBy(slot => slot.Key)
                .Take(Limits.Corrections)
                .SelectMany(slot => slot)
                .ToList();
            taken.ForEach(reading => _waiting[reading.Message.Participant].Remove(reading.Message.Slot));
            return taken;
        }
    }

    private bool Counts(Signed<ReadingMessage> reading) => Market.WhyIgnored(reading.Message) is null;

    private void DropSettled()
    {
        foreach (var (participant, held) in _waiting.ToList())
        {
            foreach (var (settled, _) in held.Where(reading => !Counts(reading.Value)))
            {
                held.Remove(settled);
            }

            if (held.Count == 0)
            {
                _waiting.Remove(participant);
            }
        }
    }
}
