using Exchange.Rules;

namespace Exchange.Bindings.Events;

public sealed record Bonded(int Participant, Money Amount, Slot From) : MarketEvent;

public sealed record Resigned(int Participant, Slot From) : MarketEvent;

public sealed record BondReturned(int Participant, Money Amount) : MarketEvent;

public sealed record OmissionProved(Slot Slot, int Clearer, int Victim, Money Penalty) : MarketEvent;

public sealed record OrderPosted(Signed<OrderMessage> Order) : MarketEvent;

public sealed record OrdersIncluded(Slot Slot, int Clearer, int Page, byte[] Packed) : MarketEvent
{
    public IEnumerable<IncludedOrder> Orders => Packed.Chunk(IncludedOrder.Size).Select(IncludedOrder.Read);
}

public sealed record Cleared(
    Slot Slot, int Clearer, Money Fees, IReadOnlyList<ZoneResult> Zones, IReadOnlyList<TradeLine> Lines) : MarketEvent
{
    /// <summary>
    /// The lines as the contract logs and posts them. There a step that traded in several rounds has a line for each,
    /// which <see cref="Lines"/> adds up.
    /// </summary>
    internal IReadOnlyList<TradeLine> LinesByRound { get; init; } = Lines;

    /// <summary>The market's <c>LINES_PER_POST</c>.</summary>
    internal int LinesPerPost { get; init; } = ClearingContract.LinesPerPost(MarketRules.LatestVersion);
}

public sealed record Posted(Slot Slot) : MarketEvent;
