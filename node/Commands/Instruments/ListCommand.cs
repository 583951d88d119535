using System.CommandLine;
using Exchange.Node.Offers;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Commands.Instruments;

internal static class ListCommand
{
    public static Command Create(string word)
    {
        var all = new Option<bool>("--all") { Description = $"Also list the {word}s that are over." };
        var command = new Command(
            "list",
            $"List every node's open offers, and recorded {word}s. With a member: also its private offers, and only "
            + $"its own {word}s. Example: exchange wallet {word} list --as shop")
        {
            all,
        };
        return command.SetInstrumentAction(
            word, (context, cancellation) => ListAsync(context, context.Request.GetValue(all), cancellation));
    }

    private static async Task ListAsync(InstrumentContext context, bool all, CancellationToken cancellation)
    {
        var (session, viewer) = (context.Session, context.Viewer);
        var held = await context.HeldOffersIfAnyAsync(cancellation);
        var deals = await context.DealsAsync(cancellation);
        var (open, silent) = await new OfferBrowser(session, viewer).AllAsync(cancellation);
        var offers = held.Offers.Concat(open).Select(signed => signed.Message)
            .DistinctBy(offer => (offer.Maker, offer.Number))
            .OrderBy(offer => (offer.Maker, offer.Number))
            .Where(offer => context.Handles(offer.Terms))
            .Select(offer => (Offer: offer, View: new OfferView(context, offer, deals)))
            .Where(one => one.View.Status == OfferStatus.Open)
            .ToList();
        var contracts = deals.All
            .Where(deal => context.Handles(deal.Terms) && (viewer is null || deal.HasParty(viewer.Value)))
            .Where(deal => all || !deal.IsOverAt(session.OpenSlot) || deal.BuyerLocked + deal.SellerLocked > Money.Zero)
            .Select(deal => new DealView(session, deal, held))
            .ToList();
        var ratings = offers.Count > 0 ? await Ratings.ReadAsync(session, cancellation) : new Ratings();
        ShownOffers.Remember(context, [.. offers.Select(one => one.Offer)]);
        List<string> unreachable = [.. silent.Select(session.NameOf)];
        if (unreachable.Count > 0)
        {
            Output.Warn($"No sound answer came from the nodes of {Names.Some(unreachable)}, so offers may be missing.");
        }

        var document = new
        {
            session.Contracts.Currency,
            Offers = offers.Select(one => one.View.With(new { MakerRating = ratings[one.Offer.Maker].Share })),
            contracts,
            unreachable,
        };
        context.Request.Print(document, () =>
        {
            var headings = TermsView.Headings(context.IsForOptions);
            Tables.Rows(
                ["Offer", .. headings, ">Maker's rating", "Demands"],
                offers.Select(one => (string[])
                [
                    one.View.Offer,
                    .. one.View.Terms.Cells(),
                    $"{ratings[one.Offer.Maker].Share:0.## %}",
                    one.View.Demands(),
                ]));
            Tables.Rows(
                [">Number", .. headings, ">Delivered", "Status"],
                contracts.Select(deal => (string[])
                    [$"{deal.Id}", .. deal.Terms.Cells(), Amounts.Show(deal.DeliveredKwh), deal.Standing()]));
            Tables.Line(
                $"{Names.Count(offers.Count, "offer")} and {Names.Count(contracts.Count, $"recorded {context.Word}")}. "
                + $"Prices are in {session.Contracts.Currency}/kWh, and times in {session.Calendar.Zone.Id}.");
        });
    }
}
