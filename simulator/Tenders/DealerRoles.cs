using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Tenders;

/// <summary>Who plays which part in a scenario, and whom each of them asks.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class DealerRoles
{
    public static bool IsNeeded(Scenario scenario) =>
        scenario.Participants.Any(participant => TenderKeys.Of(participant) is not null);

    /// <summary>
    /// About the most agreements that its nodes make before one gate. A consumer has one award. Each hedge or lot uses
    /// up a seller's surplus or fills a buyer's need, and each bidder may then return what it has replaced.
    /// </summary>
    public static int MostAgreements(Scenario scenario)
    {
        DealerSettings[] roles = [.. scenario.Participants.Select(TenderKeys.Of).OfType<DealerSettings>()];
        var awards = roles.Any(parts => parts.Quote is not null) ? roles.Count(parts => parts.Tender is not null) : 0;
        var sellers = roles.Count(parts => parts.Lots is not null);
        var bidders = sellers > 0 ? roles.Count(parts => parts.Tender is { BidsForLots: true }) : 0;
        return awards + roles.Count(parts => parts.Hedge is not null) + sellers + bidders + Math.Min(awards, bidders);
    }

    /// <returns>By participant; null for one that plays no part.</returns>
    public static DealerSettings?[] Of(Scenario scenario)
    {
        DealerSettings?[] roles = [.. scenario.Participants.Select(TenderKeys.Of)];
        int[] Those(Func<DealerSettings, bool> plays) =>
            [.. Enumerable.Range(0, roles.Length).Where(number => roles[number] is { } parts && plays(parts))];
        var generators = Those(parts => parts.Quote is not null);
        var bidders = Those(parts => parts.Tender is { BidsForLots: true });
        var hedgers = Those(parts => parts.Hedge is not null);

        foreach (var (number, peers) in Spread(Those(parts => parts.Tender is { Generators: [] }), generators))
        {
            roles[number] = roles[number]! with { Tender = roles[number]!.Tender! with { Generators = peers } };
        }

        foreach (var (number, peers) in Spread(Those(parts => parts.Lots is not null), bidders))
        {
            roles[number] = roles[number]! with { Lots = roles[number]!.Lots! with { Bidders = peers } };
        }

        foreach (var (number, peers) in Spread(hedgers, hedgers))
        {
            roles[number] = roles[number]! with { Hedge = roles[number]!.Hedge! with { Peers = peers } };
        }

        foreach (var number in generators)
        {
            var (quote, limit) = (roles[number]!.Quote!, scenario.Market.Participants[number].ConnectionLimit);
            roles[number] = roles[number]! with { Quote = quote.Within(limit, scenario.Calendar.SlotSeconds) };
        }

        return roles;
    }

    /// <summary>
    /// Gives each asker all the peers. Where they are too many, each gets an even sample, one place on from the last.
    /// </summary>
    private static IEnumerable<(int Asker, int[] Peers)> Spread(int[] askers, int[] peers)
    {
        int[] Sample(int offset) =>
        [
            .. Enumerable.Range(0, Limits.PeersAsked)
                .Select(place => peers[(offset + (place * peers.Length / Limits.PeersAsked)) % peers.Length]),
        ];
        return askers.Select((asker, index) => (asker, peers.Length <= Limits.PeersAsked ? peers : Sample(index)));
    }
}
