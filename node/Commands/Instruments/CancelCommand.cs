using System.CommandLine;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Offers;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Commands.Instruments;

internal static class CancelCommand
{
    public static Command Create(string word)
    {
        var which = ShowCommand.Reference(word);
        var command = new Command(
            "cancel",
            $"Withdraw or decline an offer. Or sign the end of a recorded {word}, which comes once both parties have, "
            + "or at once if one was expelled and has left. "
            + $"Example: exchange wallet {word} cancel 1 --as shop")
        {
            which,
        };
        return command.SetInstrumentAction(word, async (context, cancellation) =>
        {
            var text = context.Request.GetRequiredValue(which);
            _ = context.Me;
            await (InstrumentContext.NamesAnOffer(text)
                ? RevokeAsync(context, (await context.OfferAsync(text, which.Name, cancellation)).Message, cancellation)
                : CancelAsync(context, await context.DealAsync(text, which.Name, cancellation), cancellation));
        });
    }

    /// <summary>Somebody may hold the maker's signature already, so only the chain can end an offer.</summary>
    private static async Task RevokeAsync(InstrumentContext context, Offer offer, CancellationToken cancellation)
    {
        var (session, name) = (context.Session, context.NameOf(offer));
        if (context.Me != offer.Maker && context.Me != offer.Counterparty)
        {
            throw new RefusedException($"Only {session.NameOf(offer.Maker)} can withdraw offer {name}.");
        }

        new OfferView(context, offer, await context.DealsAsync(cancellation)).RequireOpen();
        var revoke = session.Contracts.Forwards.Revoke(offer.Terms);
        var events = await session.SendAsync(context.Key, [revoke], cancellation);

        // The contract revokes terms even if they were recorded a moment before.
        var since = session.Contracts.EventsAsync(session.Latest.Number + 1, events[0].Origin.Block, cancellation);
        var taken = await since.OfType<Recorded>().FirstOrDefaultAsync(
            recorded => AgreementMessage.HashesOfOffers(recorded.Terms).Contains(offer.TermsHash()), cancellation);
        if (taken is not null)
        {
            throw new RefusedException($"Offer {name} was taken just before, and is {new Deal(taken).Title}.");
        }

        context.Request.Print(
            new { Offer = name, Status = OfferStatus.Withdrawn },
            $"Offer {name} is {(context.Me == offer.Maker ? "withdrawn" : "declined")}, and nobody can take it now.");
    }

    private static async Task CancelAsync(InstrumentContext context, Deal deal, CancellationToken cancellation)
    {
        var (session, terms, me) = (context.Session, deal.Terms, context.Me);
        if (!deal.HasParty(me))
        {
            throw new RefusedException($"{session.Names[me]} is not a party to {deal.Title}.");
        }

        if (deal.IsOverAt(session.OpenSlot))
        {
            throw new RefusedException($"There is nothing to cancel: {deal.Title} is over.");
        }

        var parties = await session.Contracts.Exchange.AccountsAsync([terms.Buyer, terms.Seller], cancellation);
        if (session.Contracts.Rules.Version > 1 && parties.Any(party => session.OpenSlot >= party.Until))
        {
            await EndAsync(context, deal, session.Contracts.Forwards.Terminate(deal.Id), cancellation);
            return;
        }

        var other = terms.Buyer == me ? terms.Seller : terms.Buyer;
        var held = await context.HeldOffersAsync(cancellation);
        if (held.Cancellations.Find(half => half.Id == deal.Id && half.Party == other) is not { } theirs)
        {
            await context.AskNodeAsync(new() { Cancel = deal.Id }, cancellation);
            context.Request.Print(
                new DealView(session, deal, new HeldOffers([], [new() { Id = deal.Id, Party = me }])),
                $"{session.Names[me]} has signed the end of {deal.Title}. It runs on until {session.Names[other]} "
                + $"agrees, with `exchange wallet {context.Word} cancel {deal.Id}`.");
            return;
        }

        var own = context.Key.Sign(session.Contracts.Domain, new CancelMessage(deal.Id)).Signature;
        var call = terms.Buyer == me
            ? session.Contracts.Forwards.Cancel(deal.Id, own, theirs.Signature.ToSignature())
            : session.Contracts.Forwards.Cancel(deal.Id, theirs.Signature.ToSignature(), own);
        await EndAsync(context, deal, call, cancellation);
    }

    private static async Task EndAsync(
        InstrumentContext context, Deal deal, ContractCall call, CancellationToken cancellation)
    {
        var session = context.Session;
        var events = await context.SendBetweenSlotsAsync(call, cancellation);

        // Slots may have been delivered while it waited.
        var now = (await Deals.ReadAsync(session, events[0].Origin.Block, cancellation)).All[deal.Id - 1];
        var view = new DealView(session, now);
        context.Request.Print(view, () => Tables.Facts(view.Facts()));
    }
}
