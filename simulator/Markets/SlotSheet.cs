using Exchange.Node.Sites;
using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Markets;

/// <summary>What the world tells the market before a slot's gate, by zone, tariff or participant number.</summary>
public abstract class GateInputs(MarketSetup setup)
{
    public Slot Slot { get; set; }

    /// <summary>Each tariff's prices.</summary>
    public Rate[] Rates { get; } = new Rate[setup.Tariffs.Count];

    /// <summary>The link above each zone.</summary>
    public Link[] Links { get; } = [.. setup.Zones.Select(_ => Link.Free)];

    /// <summary>Who is in an emergency.</summary>
    public bool[] Emergencies { get; } = new bool[setup.Participants.Count];

    /// <summary>How each node bids. Putting another object here starts that strategy afresh.</summary>
    public StrategySettings[] Strategies { get; } = [.. setup.Participants.Select(_ => StrategySettings.Default)];

    /// <summary>Whose node is down, and so places no order.</summary>
    public bool[] Down { get; } = new bool[setup.Participants.Count];

    /// <summary>What the oracle reports for the slot; null if it is silent.</summary>
    public Temperature? Temperature { get; set; }

    /// <summary>Forwards and options that their parties sign before this gate.</summary>
    public List<Agreement> Agreements { get; } = [];

    /// <summary>Tenders, lots and hedges; null in a scenario that has none.</summary>
    public DealingSheet? Dealing { get; internal set; }

    /// <summary>The price of shared energy; null for midway between the community's tariffs.</summary>
    internal Price? SharingPrice { get; set; }

    /// <summary>What each site expects.</summary>
    public Outlook[] Outlooks { get; } = new Outlook[setup.Participants.Count];
}

/// <summary>All that the world tells the market of a slot: the inputs at the gate, and those after delivery.</summary>
public abstract class SlotInputs(MarketSetup setup) : GateInputs(setup)
{
    public Reading[] Readings { get; } = new Reading[setup.Participants.Count];

    /// <summary>The calls for reserve that were answered in the slot.</summary>
    public List<ReserveCall> ReserveCalls { get; } = [];

    /// <summary>When links were out of service in the slot, whether or not the gate knew of it.</summary>
    public List<LinkCut> Cuts { get; } = [];

    /// <summary>The real sites whose reading is an estimate.</summary>
    internal HashSet<int> Estimated { get; } = [];

    /// <summary>Whether a link failed or came back inside the slot, so that the market needs the cuts.</summary>
    internal bool HasUnannouncedOutage(int slotSeconds)
    {
        foreach (var cut in Cuts)
        {
            if (cut.To - cut.From < slotSeconds)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>
/// A slot's inputs, and the results that the market adds. The world is given only the <see cref="SlotInputs"/>, so it
/// cannot write a result. One sheet serves every slot, so that the loop allocates nothing.
/// </summary>
public sealed class SlotSheet(MarketSetup setup) : SlotInputs(setup)
{
    /// <summary>After trading: what each participant won.</summary>
    public Award[] Awards { get; } = new Award[setup.Participants.Count];

    /// <summary>After trading: each zone's price and flow.</summary>
    public ZoneResult[] Zones { get; } = new ZoneResult[setup.Zones.Count];

    /// <summary>After trading: link fees and congestion rent.</summary>
    public Money Fees { get; set; }

    /// <summary>What the market refused in this slot, as sentences for the results' warnings.</summary>
    public List<string> Refusals { get; } = [];

    /// <summary>After settling: premiums, reserve and standby payments; negative if earned.</summary>
    public Money[] Extras { get; } = new Money[setup.Participants.Count];

    /// <summary>After settling: what each reading left to settle beyond the trades.</summary>
    public Residual[] Residuals { get; } = new Residual[setup.Participants.Count];

    /// <summary>After settling: what an outage inside the slot stopped of each participant's trades.</summary>
    public StoppedTrades[] Stopped { get; } = new StoppedTrades[setup.Participants.Count];

    /// <summary>After trading: what the purchases alone cost, for each participant that also sold.</summary>
    internal Dictionary<int, Money> PurchaseCosts { get; private set; } = [];

    /// <summary>
    /// After settling: what sharing took off each of the <see cref="Residuals"/>. It is empty if the market has none.
    /// </summary>
    internal Allotment[] Shared { get; } = new Allotment[setup.Sharing is null ? 0 : setup.Participants.Count];

    /// <summary>Whether the market stops trades at a link that fails. One of version 1 does not.</summary>
    internal bool StopsTrades { get; set; }

    /// <summary>After trading: all that a participant bought, and what that cost.</summary>
    internal TradeSum PurchasesOf(int participant)
    {
        ref readonly var award = ref Awards[participant];
        var cost = award.IsTwoSided ? PurchaseCosts.GetValueOrDefault(participant, award.Paid) : award.Paid;
        return new TradeSum(award.Bought + award.ContractBought, cost);
    }

    /// <summary>After settling: what stood of a participant's fills and deliveries.</summary>
    internal Energy PositionOf(int participant) =>
        Awards[participant].Position - Stopped[participant].Bought + Stopped[participant].Sold;

    /// <summary>After settling: the part of a reading's reserve share that calls were paid for.</summary>
    internal Energy ReserveOf(int participant) =>
        Readings[participant].Net - PositionOf(participant)
        - Residuals[participant].Grid - Residuals[participant].Island;

    /// <summary>Fills a new sheet with all that this one holds but its dealing.</summary>
    internal void CopyTo(SlotSheet copy)
    {
        (copy.Slot, copy.Temperature, copy.Fees, copy.StopsTrades) = (Slot, Temperature, Fees, StopsTrades);
        copy.SharingPrice = SharingPrice;
        Shared.CopyTo(copy.Shared, 0);
        Rates.CopyTo(copy.Rates, 0);
        Links.CopyTo(copy.Links, 0);
        Emergencies.CopyTo(copy.Emergencies, 0);
        Strategies.CopyTo(copy.Strategies, 0);
        Down.CopyTo(copy.Down, 0);
        Outlooks.CopyTo(copy.Outlooks, 0);
        Awards.CopyTo(copy.Awards, 0);
        Zones.CopyTo(copy.Zones, 0);
        Readings.CopyTo(copy.Readings, 0);
        Extras.CopyTo(copy.Extras, 0);
        Residuals.CopyTo(copy.Residuals, 0);
        Stopped.CopyTo(copy.Stopped, 0);
        copy.PurchaseCosts = new(PurchaseCosts);
        copy.Estimated.UnionWith(Estimated);
        copy.Cuts.AddRange(Cuts);
        copy.Agreements.AddRange(Agreements);
        copy.ReserveCalls.AddRange(ReserveCalls);
        copy.Refusals.AddRange(Refusals);
    }
}
