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
        return command.AtCounter(word, async (counter, cancellation) =>
        {
            var wanted = demand.Read(counter.Request);
            _ = counter.Me;
            var offer = await counter.OfferAsync(counter.Request.GetRequiredValue(name), name.Name, cancellation);
            await CheckAsync(counter, offer.Message, wanted, cancellation);
            var view = new DealView(counter.Session, await RecordAsync(counter, offer, cancellation));
            counter.Request.Print(view, () => Tables.Facts(view.Facts()));
        });
    }

    /// <summary>The maker's node and the contract check most of this again, but cannot name who is at fault.</summary>
    private static async Task CheckAsync(
        Counter counter, Offer offer, RatingDemand wanted, CancellationToken cancellation)
    {
        var (session, terms) = (counter.Session, offer.TakenBy(counter.Me));
        new OfferView(counter, offer, await counter.DealsAsync(cancellation)).RequireOpen();
        ShownOffers.RequireUnchanged(counter, offer);
        await Collateral.RequirePartiesAsync(session, terms, cancellation);
        await Collateral.RequireAsync(session, terms, counter.Me, cancellation);
        await Collateral.RequireAsync(session, terms, offer.Maker, cancellation);
        if (wanted != default && wanted.Unmet((await Ratings.ReadAsync(session, cancellation))[offer.Maker]) is { } why)
        {
            throw new RefusedException($"{session.Names[offer.Maker]} {why}.");
        }
    }

    private static async Task<Deal> RecordAsync(Counter counter, Signed<Offer> offer, CancellationToken cancellation)
    {
        var contracts = counter.Session.Contracts;
        var ofMaker = (await counter.AskNodeAsync(new() { Accept = offer.ToWire() }, cancellation)).Signature;
        var ofTaker = counter.Key.Sign(contracts.Domain, new AgreementMessage(offer.Message.TakenBy(counter.Me)));
        var call = offer.Message.Record(contracts.Forwards, ofMaker.ToSignature(), ofTaker);
        return new Deal((await counter.SendBetweenSlotsAsync(call, cancellation)).OfType<Recorded>().Single());
    }
}
