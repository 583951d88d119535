using System.Runtime.CompilerServices;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Wallet.Markets;

/// <summary>
/// All that has happened in a market up to a block: its events, and the call data that they leave out.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MarketHistory(MarketContracts contracts)
{
    /// <summary>
    /// Call data is fetched for this many events at once, since a distant server's delay would add up.
    /// </summary>
    private const int Lookahead = 64;

    public IAsyncEnumerable<MarketEvent> EventsAsync(long last, CancellationToken cancellation) =>
        contracts.EventsAsync(0, last, cancellation);

    /// <summary>The events of forwards and options, without fetching the rest.</summary>
    public IAsyncEnumerable<MarketEvent> EventsOfAgreementsAsync(long last, CancellationToken cancellation) =>
        contracts.Chain.LogsAsync([contracts.Forwards.Address], null, contracts.FirstBlock, last, cancellation)
            .Select(contracts.Decode).OfType<MarketEvent>();

    /// <summary>One contract's events from a block on.</summary>
    internal async Task<List<MarketEvent>> EventsOfAsync(Contract emitter, long first, CancellationToken cancellation)
    {
        var last = await contracts.Chain.BlockNumberAsync(cancellation);
        return await contracts.Chain.LogsAsync([emitter.Address], null, first, last, cancellation)
            .Select(contracts.Decode).OfType<MarketEvent>().ToListAsync(cancellation);
    }

    /// <summary>The events about one slot, and some others, without decoding the rest.</summary>
    public IAsyncEnumerable<MarketEvent> EventsOfAsync(Slot slot, long last, CancellationToken cancellation) =>
        contracts.EventsOfAsync(slot, last, cancellation);

    /// <summary>
    /// Every event, and with those that stand for signed messages, their transaction's data.
    /// </summary>
    public async IAsyncEnumerable<(MarketEvent Event, byte[] CallData)> WithCallDataAsync(
        long last, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var batch in contracts.LogsAsync(0, last, cancellation).Chunk(Lookahead))
        {
            foreach (var (happened, callData) in await Task.WhenAll(batch.Select(log => ReadAsync(log, cancellation))))
            {
                if (happened is not null)
                {
                    yield return (happened, callData ?? []);
                }
            }
        }
    }

    private async Task<(MarketEvent? Event, byte[]? CallData)> ReadAsync(Log log, CancellationToken cancellation)
    {
        var happened = contracts.Decode(log);
        return happened is OrdersIncluded or Settled { ByDefault: false } or Corrected
            or Recorded or Cancelled or TemperatureReported or ReservePaid
            ? (happened, log.CallData ?? (await contracts.Chain.TransactionAsync(log.Transaction, cancellation))?.Data)
            : (happened, null);
    }
}
