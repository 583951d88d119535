using System.Globalization;
using Exchange.Bindings;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Markets;
using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Offers;

/// <summary>Offers as protobuf messages. They come from anyone, so reading one checks its every field.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class OfferMessages
{
    private const int LastSlot = 1 << 29;

    public static V1.ContractOffer ToWire(this Signed<Offer> offer)
    {
        var (maker, number, terms, demand) = offer.Message;
        return new V1.ContractOffer
        {
            Maker = maker,
            Number = number,
            MinShare = demand.TenThousandths,
            MinTrades = demand.Trades,
            Signature = offer.Signature.ToWire(),
            Terms = new V1.AgreementTerms
            {
                Kind = (V1.AgreementTerms.Types.Kind)terms.Kind,
                Buyer = terms.Buyer,
                Seller = terms.Seller,
                First = terms.First.Number,
                Slots = terms.Slots,
                Shape = { terms.Shape.Select(energy => energy.WattHours) },
                Base = terms.Price.Base.Millionths,
                PerDegree = terms.Price.PerDegree.Millionths,
                Reference = terms.Price.Reference.Millidegrees,
                Min = terms.Price.Min.Millionths,
                Max = terms.Price.Max.Millionths,
                Premium = terms.Premium.Billionths.ToString(CultureInfo.InvariantCulture),
                Expires = terms.Expires.Number,
                Nonce = terms.Nonce,
            },
        };
    }

    /// <exception cref="RpcException">INVALID_ARGUMENT, with the rule that it breaks.</exception>
    public static Signed<Offer> FromWire(this V1.ContractOffer offer)
    {
        var terms = Read(offer.Terms);
        Require(offer is { Maker: >= 0, Number: >= 0 }, "Participants and offers have no negative numbers.");
        Require(offer.Maker == terms.Buyer || offer.Maker == terms.Seller, "An offer's maker is one of its parties.");
        Require(offer is { MinShare: >= 0 and <= RatingDemand.Whole, MinTrades: >= 0 }, "No rating can meet it.");
        var demand = new RatingDemand(offer.MinShare, offer.MinTrades);
        return new(new Offer(offer.Maker, offer.Number, terms, demand), offer.Signature.ToSignature());
    }

    private static Agreement Read(V1.AgreementTerms? terms)
    {
        Require(terms is not null && Enum.IsDefined(terms.Kind), "An offer is of a forward, a call or a put.");
        Require(Math.Min(terms.Buyer, terms.Seller) >= AgreementMessage.Anyone, "There is no such party.");
        Require(terms.Buyer != terms.Seller, "Buyer and seller are the same.");
        Require(terms is { First: >= 0 and <= LastSlot, Slots: > 0 and <= Escrow.MaxSlots }, "No such period.");
        Require(terms.Expires >= 0 && terms.Expires <= terms.First, "An offer expires by its first slot.");
        Require(terms.Shape.Count is > 0 and <= Agreement.MaxShape, "A shape has from 1 to 672 values.");
        Require(terms.Shape.Min() >= 0 && terms.Shape.Max() > 0, "A shape has some energy, and none below zero.");
        long[] prices = [terms.PerDegree, terms.Min, terms.Max];
        Require(prices.Min() >= -Price.Limit.Millionths && prices.Max() <= Price.Limit.Millionths, "No such price.");
        Require(terms.Min <= terms.Base && terms.Base <= terms.Max, "The price lies outside its own bounds.");
        Require(
            Int128.TryParse(terms.Premium, NumberStyles.None, CultureInfo.InvariantCulture, out var premium)
                && premium <= (terms.Kind == V1.AgreementTerms.Types.Kind.Forward ? 0 : Collateral.Most.Billionths),
            "A premium is a whole number of billionths, and a forward's is 0.");
        var price = new IndexedPrice(
            new(terms.Base), new(terms.PerDegree), new(terms.Reference), new(terms.Min), new(terms.Max));
        Energy[] shape = [.. terms.Shape.Select(Messages.Bounded)];
        var kind = (AgreementKind)terms.Kind;
        var read = new Agreement(kind, terms.Buyer, terms.Seller, new(terms.First), terms.Slots, shape, price)
        {
            Premium = new Money(premium),
            Expires = new Slot(terms.Expires),
            Nonce = terms.Nonce,
        };
        Require(Collateral.IsPossible(read), "No account could hold its collateral.");
        return read;
    }
}
