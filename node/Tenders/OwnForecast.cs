using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Node.Trading;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Tenders;

/// <summary>
/// What a node on its own clock expects of the coming slots. Its site's forecast counts as far as it goes, and is at
/// least the outlook of the open slot. Beyond that it is the mean of the node's own readings at that time of day.
/// </summary>
internal sealed class OwnForecast(Membership member, ISite site, Journal journal, int slotsPerDay)
{
    private const int DaysRecalled = 7;

    public async Task<Expectation[]> MakeAsync(Slot first, int slots, CancellationToken cancellation)
    {
        var told = await AskSiteAsync(first, slots, cancellation);
        var readings = (told.Count < slots ? journal.History(first - (DaysRecalled * slotsPerDay)) : [])
            .Where(record => record.Reading is not null)
            .ToLookup(record => record.Slot % slotsPerDay, record => record.Reading.FromWire().Message.Reading.Net);
        return [.. Enumerable.Range(0, slots).Select(
            ahead => Complete(first + ahead, ahead < told.Count ? told[ahead] : Recall(first + ahead)))];

        Expectation Recall(Slot slot)
        {
            Energy[] seen = [.. readings[slot.Number % slotsPerDay].DefaultIfEmpty()];
            return new(new Energy(seen.Sum(net => net.WattHours) / seen.Length), default, default);
        }
    }

    private static Price Bounded(Price price) => Price.Max(-Price.Limit, Price.Min(price, Price.Limit));

    private async Task<IReadOnlyList<Expectation>> AskSiteAsync(Slot first, int slots, CancellationToken cancellation)
    {
        try
        {
            return await ForecastAsync() is { Count: > 0 } forecast
                ? forecast
                : [new((await site.ExpectAsync(first, cancellation)).Net, default, default)];
        }
        catch (RpcException error)
        {
            // A peer may be waiting, and must not take the site's answer for this node's.
            throw new RefusedException($"The site gave no forecast: {error.Status.Detail}", error);
        }

        async Task<IReadOnlyList<Expectation>> ForecastAsync()
        {
            try
            {
                return await site.ForecastAsync(first, slots, cancellation);
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.Unimplemented)
            {
                return [];
            }
        }
    }

    /// <summary>Keeps it within the connection, with the published rate where the site names no prices.</summary>
    private Expectation Complete(Slot slot, Expectation expected)
    {
        var terms = member.Entry.Terms;
        var rate = (expected.Import, expected.Export) == default
            ? member.Market.RateIn(terms.Tariff, slot)
            : new Rate(Bounded(expected.Import), Bounded(expected.Export));
        var net = Energy.Max(-terms.ConnectionLimit, Energy.Min(expected.Net, terms.ConnectionLimit));
        var limits = member.PeerTermsIn(slot).Limits(rate);
        return new Expectation(net, limits.Import, limits.Export);
    }
}
