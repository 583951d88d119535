using System.CommandLine;
using Exchange.Bindings;
using Exchange.Node.Offers;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Commands.Instruments;

internal static class ShowCommand
{
    public static Argument<string> Reference(string word) =>
        new("WHICH") { Description = $"An offer, such as farm/1, or the number of a recorded {word}." };

    public static Command Create(string word)
    {
        var which = Reference(word);
        var command = new Command(
            "show",
            $"Show an offer, or a recorded {word} with its collateral and deliveries. "
            + $"Example: exchange wallet {word} show 1")
        {
            which,
        };
        return command.SetInstrumentAction(word, async (context, cancellation) =>
        {
            var text = context.Request.GetRequiredValue(which);
            await (InstrumentContext.NamesAnOffer(text)
                ? ShowAsync(context, (await context.OfferAsync(text, which.Name, cancellation)).Message, cancellation)
                : ShowAsync(context, await context.DealAsync(text, which.Name, cancellation), cancellation));
        });
    }

    private static async Task ShowAsync(InstrumentContext context, Offer offer, CancellationToken cancellation)
    {
        var (session, viewer) = (context.Session, context.Viewer);
        var view = new OfferView(context, offer, await context.DealsAsync(cancellation));
        var terms = offer.IsOpen && viewer is { } taker && taker != offer.Maker ? offer.TakenBy(taker) : offer.Terms;
        var rating = (await Ratings.ReadAsync(session, cancellation))[offer.Maker];
        var fair = await OfferCommand.EstimateAsync(context, terms, FairPremium.DefaultSeed, cancellation);
        Dictionary<string, Money> collateral = [];
        foreach (var party in new[] { terms.Buyer, terms.Seller }.Where(party => party != AgreementMessage.Anyone))
        {
            collateral[session.NameOf(party)] = await Collateral.OfAsync(session, terms, party, cancellation);
        }

        ShownOffers.Remember(context, [offer]);
        var locks = string.Join(", ", collateral.Select(one => $"{session.Show(one.Value)} of {one.Key}"));
        var delivered = rating.Share is { } share ? $"{share:0.## %} of its sales delivered" : "no sales yet";
        var more = new { collateral, MakerTrades = rating.Trades, MakerRating = rating.Share, FairPremium = fair };
        context.Request.Print(view.With(more), () => Tables.Facts(
        [
            .. view.Facts(),
            ("Collateral", $"{locks}, {Collateral.When(session, terms)}"),
            ("Maker", $"{view.Maker}: {Names.Count(rating.Trades, "trade")}, {delivered}"),
            .. OfferCommand.Facts(context, fair),
        ]));
    }

    private static async Task ShowAsync(InstrumentContext context, Deal deal, CancellationToken cancellation)
    {
        var (session, calendar) = (context.Session, context.Session.Calendar);
        var isAsked = !deal.IsOverAt(session.OpenSlot) && context.Viewer is { } viewer && deal.HasParty(viewer);
        var view = new DealView(session, deal, isAsked ? await context.HeldOffersIfAnyAsync(cancellation) : null);
        var deliveries = deal.Deliveries.ToDictionary(delivery => delivery.Slot);
        var slots = deliveries.Keys.Union(deal.Exercises.Keys).Order().Select(slot => new
        {
            slot,
            Time = calendar.Utc(slot),
            ExercisedKwh = deal.Exercises.TryGetValue(slot, out var energy) ? energy : (Energy?)null,
            DeliveredKwh = deliveries.GetValueOrDefault(slot)?.Energy,
            deliveries.GetValueOrDefault(slot)?.Price,
            deliveries.GetValueOrDefault(slot)?.Fee,
            deliveries.GetValueOrDefault(slot)?.Paid,
        }).ToList();
        context.Request.Print(view.With(new { slots }), () =>
        {
            Tables.Facts([.. view.Facts(), ("Delivered", $"{Amounts.Show(view.DeliveredKwh)} kWh")]);
            Tables.Rows(
                [
                    ">Slot", "Time", .. IfOption(">Exercised (kWh)"), ">Delivered (kWh)", ">Price", ">Link fee",
                    $">Buyer paid ({session.Contracts.Currency})",
                ],
                slots.Select(line => (string[])
                [
                    $"{line.slot}",
                    calendar.Local(line.slot),
                    .. IfOption(Amounts.Show(line.ExercisedKwh)),
                    Amounts.Show(line.DeliveredKwh),
                    Amounts.Show(line.Price),
                    Amounts.Show(line.Fee),
                    line.Paid is { } paid ? Amounts.Show(paid) : "",
                ]));
        });

        string[] IfOption(string cell) => context.IsForOptions ? [cell] : [];
    }
}
