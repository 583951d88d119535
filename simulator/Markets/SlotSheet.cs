using Exchange.Node.Sites;
using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Markets;

/// <summary>
/// Everything that passes between the world and the market in one slot, by zone, tariff or participant number.
/// One sheet serves every slot, so that the loop allocates nothing.
/// </summary>
public sealed class SlotSheet(MarketSetup setup)
{
    public Slot Slot { get; set; }

    /// <summary>From the world: each tariff's prices.</summary>
    public Rate[] Rates { get; } = new Rate[setup.Tariffs.Count];

    /// <summary>From the world: the link above each zone, as known at the gate.</summary>
    public Link[] Links { get; } = [.. setup.Zones.Select(_ => Link.Free)];

    /// <summary>From the world: who is in an emergency at the gate.</summary>
    public bool[] Emergencies { get; } = new bool[setup.Participants.Count];

    /// <summary>From the world: how each node bids. Putting another object here starts that strategy afresh.</summary>
    public StrategySettings[] Strategies { get; } = [.. setup.Participants.Select(_ => StrategySettings.Default)];

    /// <summary>From the world: whose node is down at the gate, and so places no order.</summary>
    public bool[] Down { get; } = new bool[setup.Participants.Count];

    /// <summary>From the world: what the oracle reports for the slot; null if it is silent.</summary>
    public Temperature? Temperature { get; set; }

    /// <summary>From the world: forwards and options that their parties sign before this slot's gate.</summary>
    public List<Agreement> Agreements { get; } = [];

    /// <summary>What passes for tenders, lots and hedges; null in a scenario that has none.</summary>
    public DealingSheet? Dealing { get; internal set; }

    /// <summary>From the world: what each site expects.</summary>
    public Outlook[] Outlooks { get; } = new Outlook[setup.Participants.Count];

    /// <summary>From the market, after trading.</summary>
    public Award[] Awards { get; } = new Award[setup.Participants.Count];

    /// <summary>From the market, after trading.</summary>
    public ZoneResult[] Zones { get; } = new ZoneResult[setup.Zones.Count];

    /// <summary>From the market, after trading: link fees and congestion rent.</summary>
    public Money Fees { get; set; }

    /// <summary>From the world, after delivery.</summary>
    public Reading[] Readings { get; } = new Reading[setup.Participants.Count];

    /// <summary>From the world, after delivery: the calls for reserve that were answered in the slot.</summary>
    public List<ReserveCall> ReserveCalls { get; } = [];

    /// <summary>From the market, after settling: premiums, reserve and standby payments; negative if earned.</summary>
    public Money[] Extras { get; } = new Money[setup.Participants.Count];

    /// <summary>From the market: what it refused in this slot, as sentences for the results' warnings.</summary>
    public List<string> Refusals { get; } = [];

    /// <summary>From the market, after settling.</summary>
    public Residual[] Residuals { get; } = new Residual[setup.Participants.Count];

    /// <summary>Fills a new sheet with all that this one holds but its dealing.</summary>
    internal void CopyTo(SlotSheet copy)
    {
        (copy.Slot, copy.Temperature, copy.Fees) = (Slot, Temperature, Fees);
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
        copy.Agreements.AddRange(Agreements);
        copy.ReserveCalls.AddRange(ReserveCalls);
        copy.Refusals.AddRange(Refusals);
    }
}
