using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Wallet.Markets;

/// <summary>All that has happened in a market up to a block: its events, and the call data that they leave out.</summary>
public sealed class MarketHistory(MarketContracts contracts)
{
    /// <summary>Call data is fetched for this many events at once, since a distant server's delay would add up.</summary>
    private const int Lookahead = 64;

    public IAsyncEnumerable<MarketEvent> EventsAsync(long last, CancellationToken cancellation) =>
        contracts.EventsAsync(0, last, cancellation);

    /// <summary>The events whose first indexed field is this slot's number, which includes all about the slot.</summary>
    public IAsyncEnumerable<MarketEvent> EventsOfAsync(Slot slot, long last, CancellationToken cancellation)
    {
        var word = new byte[Hash.Size];
        BinaryPrimitives.WriteInt32BigEndian(word.AsSpan(Hash.Size - sizeof(int)), slot.Number);
        return contracts.LogsAsync(new Hash(word), 0, last, cancellation).Select(contracts.Decode).OfType<MarketEvent>();
    }

    /// <summary>Every event, and with those that stand for signed orders or readings, their transaction's data.</summary>
    public async IAsyncEnumerable<(MarketEvent Event, byte[] CallData)> WithCallDataAsync(
        long last, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var batch in EventsAsync(last, cancellation).Chunk(Lookahead))
        {
            var data = await Task.WhenAll(batch.Select(happened => CallDataAsync(happened, cancellation)));
            foreach (var pair in batch.Zip(data))
            {
                yield return pair;
            }
        }
    }

    private async Task<byte[]> CallDataAsync(MarketEvent happened, CancellationToken cancellation) =>
        happened is OrdersIncluded or Settled { ByDefault: false }
            ? (await contracts.Chain.TransactionAsync(happened.Origin.Transaction, cancellation))?.Data ?? []
            : [];
}
