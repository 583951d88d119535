using Exchange.Bindings;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Grpc.Core;

namespace Exchange.Node.Offers;

/// <summary>Reads open offers from members' nodes, at the addresses in the registry. It needs no key.</summary>
/// <param name="session">The market.</param>
/// <param name="viewer">The member who looks, if any.</param>
internal sealed class OfferBrowser(MarketSession session, int? viewer)
{
    private const int NodesAtOnce = 64;

    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(10);

    /// <summary>
    /// Plain addresses are on loopback. Unless the market runs on this machine, a member could aim the wallet at its
    /// other ports with one.
    /// </summary>
    private bool MayDialPlain => session.Deployment.Rpc.IsLoopback
        || (viewer is { } own && IsPlain(session.Members[own].Url));

    /// <summary>The offers that stand, by maker and number, and the members whose nodes gave no sound answer.</summary>
    public async Task<(List<Signed<Offer>> Offers, List<int> Silent)> AllAsync(CancellationToken cancellation)
    {
        var found = new List<Signed<Offer>>?[session.Members.Count];
        await Parallel.ForAsync(
            0,
            found.Length,
            new ParallelOptions { MaxDegreeOfParallelism = NodesAtOnce, CancellationToken = cancellation },
            async (maker, stop) =>
                found[maker] = session.Members[maker].Url is "" ? [] : await OfAsync(maker, 0, stop));
        return (
            [.. found.SelectMany(offers => offers ?? [])],
            [.. Enumerable.Range(0, found.Length).Where(maker => found[maker] is null)]);
    }

    /// <summary>One member's offers that stand, or the one with a number even if it does not.</summary>
    /// <returns>Null if its node does not answer, or answers with anything but its own signed offers.</returns>
    public async Task<List<Signed<Offer>>?> OfAsync(int maker, int number, CancellationToken cancellation)
    {
        var (url, owner) = (session.Members[maker].Url, session.Members[maker].Owner);
        if (IsPlain(url) && !MayDialPlain)
        {
            return null;
        }

        try
        {
            using var channel = Channels.OpenNode(url, owner);
            var call = new CallOptions(deadline: DateTime.UtcNow + s_patience, cancellationToken: cancellation);
            List<Signed<Offer>> offers = [];
            var page = new V1.DeskPage();
            do
            {
                page = await new V1.Offers.OffersClient(channel)
                    .BrowseAsync(new() { From = page.Next, Number = number }, call);
                offers.AddRange(page.Entries.Select(entry => (entry.Offer ?? new()).FromWire()));
            }
            while (page is { Next: not 0, Entries.Count: > 0 } && offers.Count <= Limits.OwnOffers);

            return offers.Count <= Limits.OwnOffers && offers.TrueForAll(IsSound) ? offers : null;
        }
        catch (Exception error) when (error is RpcException or RefusedException)
        {
            cancellation.ThrowIfCancellationRequested();
            return null;
        }

        bool IsSound(Signed<Offer> offer) => offer.Message is { IsOpen: true } open && open.Maker == maker
            && (number == 0 || open.Number == number)
            && offer.Signer(session.Contracts.Domain) == owner;
    }

    private static bool IsPlain(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var uri) && !Channels.IsTls(uri);
}
