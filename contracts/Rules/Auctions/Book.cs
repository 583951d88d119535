namespace Exchange.Rules;

/// <summary>One step as it enters the auction: funded, clipped to its owner's limits, and placed in a zone.</summary>
/// <param name="Owner">The participant's number.</param>
/// <param name="Zone">The number of its zone.</param>
/// <param name="Step">What it offers. An emergency bid carries the cap as its price.</param>
/// <param name="Tier">For an emergency bid, its owner's tier; else 0.</param>
public readonly record struct BookEntry(int Owner, int Zone, Step Step, int Tier = 0);

/// <summary>A slot's steps in registry order. It is refilled for each slot, so that clearing allocates nothing.</summary>
public sealed class Book
{
    private BookEntry[] _entries = new BookEntry[64];
    private int _tiers;

    public int Count { get; private set; }

    public ReadOnlySpan<BookEntry> Entries => _entries.AsSpan(0, Count);

    public bool HasEmergency(int tier) => (_tiers & (1 << tier)) != 0;

    public void Clear() => (Count, _tiers) = (0, 0);

    /// <summary>Drops all but the first steps.</summary>
    public void Truncate(int count) => Count = Math.Min(Count, count);

    public void Add(in BookEntry entry)
    {
        if (Count == _entries.Length)
        {
            Array.Resize(ref _entries, Count * 2);
        }

        if (entry.Step.Kind == StepKind.EmergencyBuy)
        {
            _tiers |= 1 << entry.Tier;
        }

        _entries[Count++] = entry;
    }
}
