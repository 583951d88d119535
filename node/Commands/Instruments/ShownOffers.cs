using Exchange.Node.Offers;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Commands.Instruments;

/// <summary>
/// Remembers the terms of the offers that the wallet has shown. An offer's name says nothing of its terms, so without
/// this a maker could put others under it between <c>list</c> and <c>accept</c>.
/// </summary>
internal static class ShownOffers
{
    private const int Format = 1;

    public static void Remember(InstrumentContext context, IReadOnlyCollection<Offer> offers)
    {
        // A folder that does not exist holds no key to accept with.
        var folder = context.Request.Folder();
        if (offers.Count == 0 || !Directory.Exists(folder.Root))
        {
            return;
        }

        var (market, open) = (MarketOf(context), context.Session.OpenSlot.Number);
        var kept = Read(folder).Where(shown => shown.Market != market || shown.Expires >= open);
        var fresh = offers.Select(
            offer => new Shown(market, offer.Maker, offer.Number, offer.Terms.Expires.Number, $"{offer.TermsHash()}"));
        try
        {
            var all = fresh.Concat(kept).DistinctBy(shown => (shown.Market, shown.Maker, shown.Number));
            SafeFile.WriteJson(folder.OffersFile, new Document(Format, [.. all]));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Output.Warn($"The terms shown cannot be noted, so `accept` will not notice a change. {error.Message}");
        }
    }

    public static void RequireUnchanged(InstrumentContext context, Offer offer)
    {
        var key = (MarketOf(context), offer.Maker, offer.Number);
        var shown = Read(context.Request.Folder()).Find(one => (one.Market, one.Maker, one.Number) == key);
        if (shown is not null && shown.Terms != $"{offer.TermsHash()}")
        {
            var name = context.NameOf(offer);
            throw new RefusedException(
                $"The terms of offer {name} have been altered since they were shown. "
                + $"See the new ones with `exchange wallet {context.Word} show {name}`.");
        }
    }

    private static string MarketOf(InstrumentContext context) => $"{context.Session.Contracts.Domain.Separator}";

    private static List<Shown> Read(ExchangeFolder folder)
    {
        try
        {
            return File.Exists(folder.OffersFile)
                ? [.. SafeFile.ReadJson<Document>(folder.OffersFile, Format).Offers.OfType<Shown>()]
                : [];
        }
        catch (BadInputException error)
        {
            throw new BadInputException(error.Cause, "Delete it, and list the offers again.", error.File, error.Line);
        }
    }

    private sealed record Document(int Format, List<Shown?> Offers);

    private sealed record Shown(string Market, int Maker, int Number, int Expires, string Terms);
}
