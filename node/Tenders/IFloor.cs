using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Node.Tenders;

/// <summary>Where a <see cref="Dealer"/> meets its peers and the market: in memory, or over gRPC and a chain.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFloor
{
    int SlotSeconds { get; }

    /// <summary>A participant's recorded forwards and options that deliver in the open slot or later.</summary>
    IReadOnlyList<Agreement> AgreementsOf(int participant);

    /// <summary>What a kWh pays on its way in the open slot; null if it cannot get there.</summary>
    Price? FeeBetween(int seller, int buyer);

    Rating RatingOf(int participant);

    /// <returns>The answer; null if none came.</returns>
    ValueTask<Note?> SendAsync(Note note, CancellationToken cancellation);

    /// <summary>Records an award that the other party has confirmed with its signature.</summary>
    /// <returns>Null, or a sentence that says why the market refused.</returns>
    ValueTask<string?> RecordAsync(Note award, Signature confirmation, CancellationToken cancellation);
}
