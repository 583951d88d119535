using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Node.Offers;

/// <summary>Terms that a member offers. Its signature of this proves that, and is of no use on the chain.</summary>
/// <param name="Maker">The party that offers.</param>
/// <param name="Number">Counts the maker's offers from 1.</param>
/// <param name="Terms">
/// With the default margin. In an open offer, the other party is <see cref="AgreementMessage.Anyone"/>.
/// </param>
/// <param name="Demand">The rating that a taker needs.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Offer(int Maker, int Number, Agreement Terms, RatingDemand Demand = default) : IMessage
{
    private static readonly Hash s_type =
        Hash.Keccak("Offer(uint32 maker,uint32 number,bytes32 terms,uint16 minShare,uint32 minTrades)");

    public bool MakerBuys => Terms.Buyer == Maker;

    /// <summary>The member that it is for, or <see cref="AgreementMessage.Anyone"/>.</summary>
    public int Counterparty => MakerBuys ? Terms.Seller : Terms.Buyer;

    public bool IsOpen => Counterparty == AgreementMessage.Anyone;

    /// <summary>What the contract marks as used when the offer is taken or withdrawn.</summary>
    public Hash TermsHash() => new AgreementMessage(Terms).StructHash();

    public Hash StructHash()
    {
        var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], s_type);
        hasher.Add(Maker);
        hasher.Add(Number);
        hasher.Add(TermsHash());
        hasher.Add(Demand.TenThousandths);
        hasher.Add(Demand.Trades);
        return hasher.Finish();
    }

    /// <summary>The terms with both parties named.</summary>
    public Agreement TakenBy(int taker) => MakerBuys ? Terms with { Seller = taker } : Terms with { Buyer = taker };

    /// <summary>The call that records it, given the maker's signature and the taker's of the completed terms.</summary>
    public ContractCall Record(ForwardsContract forwards, Signature ofMaker, Signed<AgreementMessage> ofTaker) =>
        MakerBuys
            ? forwards.Record(ofTaker.Message.Terms, ofMaker, ofTaker.Signature, IsOpen ? Offerer.Buyer : default)
            : forwards.Record(ofTaker.Message.Terms, ofTaker.Signature, ofMaker, IsOpen ? Offerer.Seller : default);
}

/// <summary>Shows a maker who asks for its signature. It binds nobody.</summary>
internal readonly record struct AcceptanceMessage(int Taker, Hash Terms) : IMessage
{
    private static readonly Hash s_type = Hash.Keccak("Acceptance(uint32 taker,bytes32 terms)");

    public Hash StructHash()
    {
        var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], s_type);
        hasher.Add(Taker);
        hasher.Add(Terms);
        return hasher.Finish();
    }
}
