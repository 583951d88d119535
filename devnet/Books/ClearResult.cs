using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Devnet.Books;

/// <summary>What <c>exchange clear --json</c> prints.</summary>
/// <param name="TradedKwh">What all buyers got.</param>
/// <param name="Welfare">Filled bids less filled asks less link fees.</param>
/// <param name="Fees">Link fees and congestion rent.</param>
/// <param name="Prices">By zone; null where nothing trades or passes.</param>
/// <param name="FlowsKwh">By zone, what it sends to its parent; negative if it receives.</param>
/// <param name="Orders">By id.</param>
/// <param name="Chain">Null unless a contract checked the result.</param>
internal sealed record ClearResult(
    decimal TradedKwh,
    decimal Welfare,
    decimal Fees,
    OrderedDictionary<string, decimal?> Prices,
    OrderedDictionary<string, decimal> FlowsKwh,
    OrderedDictionary<string, OrderResult> Orders,
    ChainCheck? Chain)
{
    public static ClearResult Of(BookFile file, AuctionVerdict verdict, Money welfare, ChainCheck? chain)
    {
        var zones = file.Network.Zones.Zip(verdict.Zones, (zone, result) => (zone.Name, Result: result)).ToList();
        var orders = verdict.Filled.Select((filled, step) =>
            KeyValuePair.Create(file.IdOf(step), new OrderResult(filled.KilowattHours, verdict.Paid[step].Amount)));
        return new ClearResult(
            new Energy(zones.Sum(zone => zone.Result.Bought.WattHours)).KilowattHours,
            welfare.Amount,
            verdict.Fees.Amount,
            new(zones.Select(zone => KeyValuePair.Create(zone.Name, zone.Result.Price?.PerKilowattHour))),
            new(zones.Select(zone => KeyValuePair.Create(zone.Name, zone.Result.Flow.KilowattHours))),
            new(orders),
            chain);
    }
}

internal readonly record struct OrderResult(decimal FilledKwh, decimal Pays);

/// <summary>The transaction in which a contract accepted the solution. Its deployment is not counted.</summary>
internal sealed record ChainCheck(long ChainId, string Contract, int Transactions, long GasUsed);
