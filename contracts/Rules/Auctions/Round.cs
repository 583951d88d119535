using System.Runtime.CompilerServices;

namespace Exchange.Rules;

/// <summary>One run of the auction within a slot.</summary>
/// <param name="Tier">The tier whose emergency bids it serves, or 0 for the ordinary round.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Round(int Tier)
{
    public static Round Ordinary => default;

    /// <summary>The rounds of a book, in the order in which they run.</summary>
    public static IReadOnlyList<Round> Of(Book book) =>
    [
        .. Enumerable.Range(1, Participant.LowestTier).Where(book.HasEmergency).Select(tier => new Round(tier)),
        Ordinary,
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admits(in BookEntry entry)
    {
        var kind = entry.Step.Kind;
        if (Tier == 0)
        {
            return kind <= StepKind.Sell;
        }

        return kind == StepKind.EmergencyBuy ? entry.Tier == Tier : kind != StepKind.Buy;
    }
}
