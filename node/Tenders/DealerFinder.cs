using Exchange.Node.Chain;
using Exchange.Node.Transport;
using Grpc.Core;

namespace Exchange.Node.Tenders;

/// <summary>
/// Finds whom a node can deal with now, as the registry does not say who plays which part. All are called at once, so
/// any number of silent nodes cost one deadline, and are then left out.
/// </summary>
internal sealed class DealerFinder(Membership member)
{
    public static V1.Parts Answer(DealerSettings? parts) => new()
    {
        Quotes = parts?.Quote is not null,
        BidsForLots = parts?.Tender is { BidsForLots: true },
        Hedges = parts?.Hedge is not null,
    };

    /// <summary>The same request, with the peers that its step asks.</summary>
    public async Task<Turn> FillAsync(Turn request, CancellationToken cancellation)
    {
        var parts = request.Settings;
        return request with
        {
            Settings = (request.Step, parts) switch
            {
                (DealStep.Tender, { Tender: { } tender }) => parts with
                {
                    Tender = tender with { Generators = await ThoseAsync(peer => peer.Quotes, tender.Generators) },
                },
                (DealStep.Hedge, { Hedge: { } hedge }) =>
                    parts with { Hedge = hedge with { Peers = await ThoseAsync(peer => peer.Hedges, []) } },
                (DealStep.Auction, { Lots: { } lots }) =>
                    parts with { Lots = lots with { Bidders = await ThoseAsync(peer => peer.BidsForLots, []) } },
                _ => parts,
            },
        };

        async Task<int[]> ThoseAsync(Func<V1.Parts, bool> plays, IReadOnlyList<int> named)
        {
            Peer[] called = [.. (named is [] ? Everyone(request) : named).Select(member.PeerAt)
                .Where(peer => peer.Url is not "" && peer.Number != member.Number)
                .Where(peer => peer.Carrier == member.Entry.Carrier)
                .Where(peer => member.Market.TakesPart(peer.Number, request.Slot))
                .Take(Limits.PeersCalled)];
            var answers = await Task.WhenAll(called.Select(peer => CallAsync(peer, cancellation)));
            return [.. called.Where((_, at) => plays(answers[at])).Take(Limits.PeersAsked).Select(peer => peer.Number)
                .Order()];
        }
    }

    /// <summary>Where there are too many to call, each node begins at another place at each gate.</summary>
    private IEnumerable<int> Everyone(Turn request)
    {
        var count = member.Market.MemberCount;
        var first = member.Number + ((long)request.Slot.Number * (Limits.PeersCalled + 1));
        return Enumerable.Range(0, count).Select(place => (int)((first + place) % count));
    }

    private async Task<V1.Parts> CallAsync(Peer peer, CancellationToken cancellation)
    {
        var request = new V1.PartsRequest();
        try
        {
            return await member.Peers.CallAsync(
                peer,
                request,
                (channel, call) => new V1.Tenders.TendersClient(channel).GetPartsAsync(request, call),
                cancellation);
        }
        catch (RpcException error)
        {
            member.Log.Absent(peer.Terms.Name, error.Status.Detail);
            return new();
        }
    }
}
