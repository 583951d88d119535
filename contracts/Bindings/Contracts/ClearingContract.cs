using Exchange.Bindings.Events;
using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.ClearingAbi;

namespace Exchange.Bindings;

/// <summary>Clearers, and the way from signed orders to booked trades. <c>IClearing.sol</c> is its manual.</summary>
public sealed record ClearingContract : Contract
{
    /// <summary>So many orders of eight steps fit one <c>stage</c>.</summary>
    private const int OrdersPerPage = 300;

    /// <summary>A larger book gets a transaction to itself for its check.</summary>
    private const int StepsWithoutStaging = 500;

    public ClearingContract(ChainClient chain, Address address)
        : base("Clearing", chain, address)
    {
    }

    /// <summary>
    /// Puts a participant in the rotation, with tokens that the sender has approved for this contract.
    /// </summary>
    public ContractCall Bond(int participant) => Call(new BondFunction(participant));

    public ContractCall Resign(int participant) => Call(new ResignFunction(participant));

    public ContractCall ReclaimBond(int participant) => Call(new ReclaimBondFunction(participant));

    /// <summary>Posts an order straight to the chain, which obliges every clearer of its slot to include it.</summary>
    public ContractCall PostOrder(Signed<OrderMessage> order) =>
        Call(new PostOrderFunction(order.Message.Slot.Number, PackedOrders.Pack([order])));

    /// <summary>The calls that clear a slot, to be sent in order. A large book then needs <see cref="Post"/>.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="clearer">The sender's participant.</param>
    /// <param name="orders">By rising participant, void ones included.</param>
    /// <param name="book">What <see cref="OrderScreen"/> made of them.</param>
    /// <param name="solution">From <see cref="Clearing.Solution"/>.</param>
    public List<ContractCall> Clear(
        Slot slot, int clearer, IReadOnlyCollection<Signed<OrderMessage>> orders, Book book, byte[] solution)
    {
        if (FitsOneCall(orders.Count, book))
        {
            return [Call(new ClearFunction(slot.Number, clearer, 0, Staged: [], PackedOrders.Pack(orders), solution))];
        }

        List<ContractCall> calls =
        [
            .. orders.Chunk(OrdersPerPage).Select(
                (page, i) => Call(new StageFunction(slot.Number, clearer, i, PackedOrders.Pack(page)))),
        ];
        var staged = book.Entries.ToArray().Select(TradeLine.WordOf);
        calls.Add(Call(new ClearFunction(slot.Number, clearer, calls.Count, [.. staged], Orders: [], solution)));
        return calls;
    }

    /// <summary>Settles the slot before and clears this one, for a book that <see cref="FitsOneCall"/>.</summary>
    /// <param name="slot">The slot to clear.</param>
    /// <param name="clearer">The sender's participant.</param>
    /// <param name="readings">Those of the slot before; any beyond a page are left out.</param>
    /// <param name="orders">By rising participant, void ones included.</param>
    /// <param name="solution">From <see cref="Clearing.Solution"/>.</param>
    public ContractCall SettleAndClear(
        Slot slot,
        int clearer,
        IEnumerable<Signed<ReadingMessage>> readings,
        IReadOnlyCollection<Signed<OrderMessage>> orders,
        byte[] solution)
    {
        var page = PackedReadings.Pack([.. readings.Take(OrdersPerPage)]);
        return Call(new SettleAndClearFunction(slot.Number, clearer, page, PackedOrders.Pack(orders), solution));
    }

    /// <summary>Whether a book is cleared without staging.</summary>
    public static bool FitsOneCall(int orders, Book book) =>
        orders <= OrdersPerPage && book.Count <= StepsWithoutStaging;

    /// <summary>
    /// The calls that book a large book's lines, to be sent in order by anyone; none for a small one.
    /// </summary>
    public IEnumerable<ContractCall> Post(Cleared cleared, int pagesPosted = 0) => NeedsPosting(cleared)
        ? cleared.LinesByRound.Chunk(cleared.LinesPerPost).Skip(pagesPosted).Select(
            page => Call(new PostFunction([.. page.Select(line => line.ToWord())])))
        : [];

    /// <summary>Whether the trades count only with a later <see cref="Posted"/>.</summary>
    public static bool NeedsPosting(Cleared cleared) => cleared.LinesByRound.Count > cleared.LinesPerPost;

    internal static int LinesPerPost(int version) => version == 1 ? 500 : 100;

    /// <param name="receipt">What the clearer gave the victim.</param>
    /// <param name="pages">That clearer's pages for the slot, from its last page 0 on.</param>
    public ContractCall ProveOmission(Signed<ReceiptMessage> receipt, IEnumerable<OrdersIncluded> pages) =>
        Call(new ProveOmissionFunction(
            receipt.Message.Slot.Number,
            receipt.Message.Participant,
            receipt.Message.Revision,
            Structs.Write(receipt.Signature),
            [.. pages.Select(page => page.Packed)]));

    /// <summary>The pages of orders that a transaction's data submits for a slot.</summary>
    public IEnumerable<List<Signed<OrderMessage>>> OrdersIn(byte[] callData, Slot slot) =>
        CallData.Find(callData, (SettleAndClearFunction call) => (call.Slot, call.Orders))
            .Concat(CallData.Find(callData, (ClearFunction call) => (call.Slot, call.Orders)))
            .Concat(CallData.Find(callData, (StageFunction call) => (call.Slot, call.Orders)))
            .Where(call => call.Slot == slot.Number)
            .Select(call => PackedOrders.Unpack(slot, call.Orders));

    /// <summary>The readings of a slot that a transaction's data submits with the orders of the next.</summary>
    public IEnumerable<Signed<ReadingMessage>> ReadingsIn(byte[] callData, Slot slot) =>
        CallData.Find<SettleAndClearFunction>(callData)
            .Where(call => call.Slot == slot.Number + 1)
            .SelectMany(call => PackedReadings.Unpack(slot, call.Readings));

    /// <summary>A slot's clearers in the order of their turns.</summary>
    public async Task<int[]> TurnsAsync(Slot slot, CancellationToken cancellation)
    {
        var rotation = await RotationAsync(slot, cancellation);
        return [.. rotation.Select((_, turn) => rotation[(slot.Number + turn) % rotation.Length])];
    }

    /// <summary>The rotation for a slot. Turn <c>k</c> belongs to the one at <c>(slot + k) % length</c>.</summary>
    public async Task<int[]> RotationAsync(Slot slot, CancellationToken cancellation) =>
        [.. (await QueryAsync(new RotationFunction(slot.Number), cancellation)).Select(clearer => (int)clearer)];

    /// <summary>
    /// What <see cref="Auction.Clear"/> needs besides the book, once the slot's forwards are delivered.
    /// </summary>
    public async Task<(Link[] Links, Price PoolPrice)> AuctionTermsAsync(Slot slot, CancellationToken cancellation)
    {
        var terms = await QueryAsync(new AuctionTermsFunction(slot.Number), cancellation);
        var links = terms.Zones.Select(zone => new Link(AsEnergy(zone.Up), AsEnergy(zone.Down), AsPrice(zone.Fee)));
        return ([.. links], AsPrice(terms.PoolPrice));
    }

    public async Task<ClearerTerms> TermsAsync(CancellationToken cancellation)
    {
        var terms = await QueryAsync(new ClearerTermsFunction(), cancellation);
        return new ClearerTerms(AsMoney(terms.Bond), AsMoney(terms.Penalty), AsMoney(terms.Fee), (int)terms.ClaimSlots);
    }

    public async Task<Seat> SeatAsync(int participant, CancellationToken cancellation)
    {
        var seat = await QueryAsync(new SeatsFunction(participant), cancellation);
        return new Seat(AsMoney(seat.Bond), seat.Active, AsSlot(seat.ClaimableUntil));
    }

    /// <summary>The revision that a participant has posted straight to the chain for a slot, if any.</summary>
    public async Task<int?> PostedRevisionAsync(Slot slot, int participant, CancellationToken cancellation) =>
        (int)await QueryAsync(new PostedRevisionFunction(slot.Number, participant), cancellation) is > 0 and var next
            ? next - 1
            : null;

    public async Task<int> PagesPostedAsync(CancellationToken cancellation) =>
        (int)await QueryAsync(new PagesPostedFunction(), cancellation);
}
