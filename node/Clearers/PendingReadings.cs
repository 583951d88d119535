using Exchange.Bindings;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Clearers;

/// <summary>
/// The readings that wait for a clearer's next batch. They are held in memory only: each sender has stored its own,
/// and keeps sending it until the chain shows it settled.
/// </summary>
internal sealed class PendingReadings
{
    private readonly SortedDictionary<int, Dictionary<Slot, Signed<ReadingMessage>>> _waiting = [];

    /// <summary>Takes a reading whose signature has been checked.</summary>
    /// <param name="reading">The reading.</param>
    /// <param name="due">The slot of its participant's next reading on the chain.</param>
    /// <returns>Whether it was new.</returns>
    public bool Accept(Signed<ReadingMessage> reading, Slot due)
    {
        var (participant, slot, _) = reading.Message;
        if (slot < due)
        {
            return false;
        }

        if (slot - due >= Limits.ReadingsPerParticipant)
        {
            throw Messages.Refusal(StatusCode.ResourceExhausted, "Too many earlier readings are still due.");
        }

        lock (_waiting)
        {
            var held = _waiting.GetValueOrDefault(participant) ?? (_waiting[participant] = []);
            if (held.TryGetValue(slot, out var first) && first.Message != reading.Message)
            {
                throw Messages.Refusal(StatusCode.AlreadyExists, "A different reading for that slot is held.");
            }

            return held.TryAdd(slot, reading);
        }
    }

    /// <summary>The readings that the contract would take now, by participant and slot.</summary>
    /// <param name="dueOf">The slot of a participant's next reading on the chain.</param>
    /// <param name="last">The last slot that can be settled.</param>
    public List<Signed<ReadingMessage>> Ready(Func<int, Slot> dueOf, Slot last)
    {
        var ready = new List<Signed<ReadingMessage>>();
        lock (_waiting)
        {
            DropSettled(dueOf);
            foreach (var (participant, held) in _waiting)
            {
                for (var slot = dueOf(participant); slot <= last && held.TryGetValue(slot, out var reading); slot++)
                {
                    ready.Add(reading);
                }
            }
        }

        return ready;
    }

    public void DropSettled(Func<int, Slot> dueOf)
    {
        lock (_waiting)
        {
            foreach (var (participant, held) in _waiting.ToList())
            {
                var due = dueOf(participant);
                foreach (var settled in held.Keys.Where(slot => slot < due))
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
}
