using System.CommandLine;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Offers;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Commands.Instruments;

internal static class AcceptCommand
{
    public static Command Create(string word)
    {
        var name = new Argument<string>("OFFER") { Description = "The offer, as `list` names it." };
        var demand = new DemandOptions("maker");
        var command = new Command(
            "accept",
            "Take an offer and record it, which locks both parties' collateral. "
            + $"Example: exchange wallet {word} accept farm/1 --as shop")
        {
            name,
        };
        demand.All.ToList().ForEach(command.Add);
        return command.SetInstrumentAction(word, async (context, cancellation) =>
        {
            var wanted = demand.Read(context.Request);
            _ = context.Me;
            var offer = await context.OfferAsync(context.Request.GetRequiredValue(name), name.Name, cancellation);
            await CheckAsync(context, offer.Message, wanted, cancellation);
            var view = new DealView(context.Session, await RecordAsync(context, offer, cancellation));
            context.Request.Print(view, () => Tables.Facts(view.Facts()));
        });
    }

    /// <summary>The maker's node and the contract check most of this again, but cannot name who is at fault.</summary>
    private static async Task CheckAsync(
        InstrumentContext context, Offer offer, RatingDemand wanted, CancellationToken cancellation)
    {
        var (session, terms) = (context.Session, offer.TakenBy(context.Me));
        new OfferView(context, offer, await context.DealsAsync(cancellation)).RequireOpen();
        ShownOffers.RequireUnchanged(context, offer);
        await Collateral.RequirePartiesAsync(session, terms, cancellation);
        await Collateral.RequireAsync(session, terms, context.Me, cancellation);
        await Collateral.RequireAsync(session, terms, offer.Maker, cancellation);
        if (wanted != default && wanted.Unmet((await Ratings.ReadAsync(session, cancellation))[offer.Maker]) is { } why)
        {
            throw new RefusedException($"{session.Names[offer.Maker]} {why}.");
        }
    }

    private static async Task<Deal> RecordAsync(
        InstrumentContext context, Signed<Offer> offer, CancellationToken cancellation)
    {
        var contracts = context.Session.Contracts;
        var ofMaker = (await context.AskNodeAsync(new() { Accept = offer.ToWire() }, cancellation)).Signature;
        var ofTaker = context.Key.Sign(contracts.Domain, new AgreementMessage(offer.Message.TakenBy(context.Me)));
        var call = offer.Message.Record(contracts.Forwards, ofMaker.ToSignature(), ofTaker);
        return new Deal((await context.SendBetweenSlotsAsync(call, cancellation)).OfType<Recorded>().Single());
    }
}
