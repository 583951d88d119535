using System.Numerics;
using Exchange.Bindings.Events;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.Generated.OutagesAbi;

namespace Exchange.Bindings;

/// <summary>Outages inside a slot. <c>IOutages.sol</c> is its manual.</summary>
internal sealed record OutagesContract : Contract
{
    /// <summary>Each takes up to 130,000 gas.</summary>
    private const int TradesPerPage = 80;

    public OutagesContract(ChainClient chain, Address address)
        : base("Outages", chain, address)
    {
    }

    /// <summary>
    /// A slot's trades in the order of their hash: each delivery's two sides, then the auction's fills.
    /// </summary>
    public static List<MemberTrade> TradesOf(IEnumerable<Delivered> deliveries, Cleared? cleared) =>
    [
        .. deliveries.SelectMany(delivery => new MemberTrade[]
        {
            new(delivery.Buyer, delivery.Seller, delivery.Energy, delivery.Paid),
            new(delivery.Seller, delivery.Buyer, -delivery.Energy, -delivery.Earned),
        }),
        .. (cleared?.LinesByRound ?? []).Where(line => line.Filled > Energy.Zero)
            .Select(line => MemberTrade.OfFill(line.Owner, line.Step, line.Filled, line.Paid)),
    ];

    /// <summary>The calls by which the operator reports a slot's cuts, to be sent in order.</summary>
    /// <param name="slot">A slot that is final, and of which no reading has been settled.</param>
    /// <param name="cuts">All that were out of service in it, announced or not.</param>
    /// <param name="trades">From <see cref="TradesOf"/>.</param>
    /// <param name="zoneOf">The zone of each participant.</param>
    /// <param name="zones">How many zones there are.</param>
    public IEnumerable<ContractCall> Report(
        Slot slot, IEnumerable<LinkCut> cuts, List<MemberTrade> trades, Func<int, int> zoneOf, int zones)
    {
        List<CutStruct> times = [.. cuts.Select(cut => new CutStruct(cut.Zone, cut.From, cut.To))];
        List<VolumeStruct> volumes =
        [
            .. OutageReport.VolumesOf(trades, zoneOf, zones).Chunk(2)
                .Select(sides => new VolumeStruct(sides[0].WattHours, sides[1].WattHours)),
        ];
        return trades.Chunk(TradesPerPage).DefaultIfEmpty([]).Select((page, i) =>
            Call(new ReportFunction(slot.Number, times, volumes, i * TradesPerPage, [.. page.Select(WordOf)])));
    }

    /// <summary>A trade as <c>Trade.sol</c> packs it.</summary>
    private static BigInteger WordOf(MemberTrade trade) =>
        ((BigInteger)(UInt128)trade.Paid.Billionths << 128)
        | ((BigInteger)(ulong)trade.Energy.WattHours << 64)
        | ((ulong)(uint)trade.Counterparty << 32)
        | (uint)trade.Participant;
}
