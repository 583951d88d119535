using System.Collections.Immutable;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Node.Chain;

/// <summary>The slots that are billed on a reading which the meter's own can replace, for each participant.</summary>
internal sealed class ProvisionalReadings(UndoLog undo)
{
    /// <summary>A closed window is remembered for 30 days, so that a late reading is told why it is refused.</summary>
    private const long KeptSeconds = 30 * 86_400;

    private readonly Dictionary<int, ImmutableSortedDictionary<Slot, Provisional>> _billed = [];

    public static ReadingSource SourceOf(in ReadingMessage reading) =>
        reading.IsEstimate ? ReadingSource.Estimate : ReadingSource.Meter;

    public ImmutableSortedDictionary<Slot, Provisional> Of(int participant) =>
        _billed.GetValueOrDefault(participant, ImmutableSortedDictionary<Slot, Provisional>.Empty);

    public void Add(Provisional billed) =>
        undo.Set(_billed, billed.Participant, Of(billed.Participant).SetItem(billed.Slot, billed));

    public void Correct(Corrected corrected)
    {
        var slots = Of(corrected.Participant);
        if (slots.TryGetValue(corrected.Slot, out var billed))
        {
            slots = corrected.Source == ReadingSource.Meter
                ? slots.Remove(corrected.Slot)
                : slots.SetItem(corrected.Slot, billed with { Source = corrected.Source });
            undo.Set(_billed, corrected.Participant, slots);
        }
    }

    /// <summary>Why a reading for a settled slot would change nothing; null if it would correct the bill.</summary>
    public string? WhyIgnored(in ReadingMessage reading, long now) =>
        Of(reading.Participant).GetValueOrDefault(reading.Slot) switch
        {
            null => "That slot is already settled, and its bill is final.",
            { Source: ReadingSource.Estimate } when reading.IsEstimate =>
                "That slot is already settled on an estimate, which only a measured reading can replace.",
            { Source: ReadingSource.Operator } when reading.IsEstimate =>
                "That slot is already settled on the operator's reading, which only a measured reading can replace.",
            var billed when now >= billed.Until => "The correction window for that slot has closed.",
            _ => null,
        };

    public void ForgetOld(long now)
    {
        foreach (var (participant, slots) in _billed.ToList())
        {
            // A participant's slots settle in order, so their windows close in order too.
            var kept = slots.RemoveRange(
                slots.Values.TakeWhile(billed => billed.Until + KeptSeconds <= now).Select(billed => billed.Slot));
            if (kept.IsEmpty)
            {
                _billed.Remove(participant);
            }
            else
            {
                _billed[participant] = kept;
            }
        }
    }
}
