namespace Exchange.Rules;

/// <summary>One step as it enters the auction: funded, clipped to its owner's limits, and placed in a zone.</summary>
/// <param name="Owner">The participant's number.</param>
/// <param name="Zone">The number of its zone.</param>
/// <param name="Step">What it offers. An emergency bid carries the cap as its price.</param>
/// <param name="Tier">For an emergency bid, its owner's tier; else 0.</param>
public readonly record struct BookEntry(int Owner, int Zone, Step Step, int Tier = 0);

/// <summary>A slot's steps in registry order. It is refilled for each slot, so clearing allocates nothing.</summary>
public sealed class Book
{
    // For each tier, the number of steps up to and including its first emergency bid; 0 if it has none.
    private readonly int[] _firstEmergency = new int[Participant.LowestTier + 1];
    private BookEntry[] _entries = new BookEntry[64];

    public int Count { get; private set; }

    public ReadOnlySpan<BookEntry> Entries => _entries.AsSpan(0, Count);

    public bool HasEmergency(int tier) => _firstEmergency[tier] != 0;

    public void Clear() => Truncate(0);

    /// <summary>Drops all but the first steps.</summary>
    public void Truncate(int count)
    {
        Count = Math.Min(Count, count);
        foreach (ref var first in _firstEmergency.AsSpan())
        {
            first = first > Count ? 0 : first;
        }
    }

    public void Add(in BookEntry entry)
    {
        if (Count == _entries.Length)
        {
            Array.Resize(ref _entries, Count * 2);
        }

        if (entry.Step.Kind == StepKind.EmergencyBuy && !HasEmergency(entry.Tier))
        {
            _firstEmergency[entry.Tier] = Count + 1;
        }

        _entries[Count++] = entry;
    }
}
