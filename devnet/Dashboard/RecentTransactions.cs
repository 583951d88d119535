using Exchange.Bindings;

namespace Exchange.Devnet.Dashboard;

/// <summary>Reads the market's latest transactions out of whole blocks, so that reverted ones show too.</summary>
internal static class RecentTransactions
{
    public const int Shown = 40;

    private const int MostEvents = 20;

    /// <summary>Newest first.</summary>
    public static async Task<List<TransactionView>> LatestAsync(
        MarketContracts market, ChainDescriber describer, long first, long last, CancellationToken cancellation)
    {
        Contract[] contracts = [.. market.Emitters, market.Token];
        List<TransactionView> found = [];
        for (var number = last; number >= Math.Max(first, last - (2 * Shown)) && found.Count < Shown; number--)
        {
            var transactions = await market.Chain.TransactionsInAsync(number, cancellation);
            foreach (var (hash, from, sent) in Enumerable.Reverse(transactions))
            {
                // A creation has no receiver, and a shared chain carries other people's business.
                var contract = Array.Find(contracts, known => known.Address == sent.To);
                if (found.Count < Shown && contract is not null
                    && await market.Chain.ReceiptAsync(hash, cancellation) is { } receipt)
                {
                    var (call, arguments) = describer.Call(contract, sent.Data);
                    found.Add(new TransactionView(
                        number,
                        receipt.Transaction.ToString(),
                        describer.NameOf(from),
                        call,
                        arguments,
                        receipt.Succeeded,
                        receipt.GasUsed,
                        [.. market.EventsIn(receipt).Take(MostEvents).Select(describer.Event)]));
                }
            }
        }

        return found;
    }
}
