namespace Exchange.Rules;

/// <summary>
/// A slot's trades as they stood under its outages, exactly as <c>Outages.sol</c> replays them. That contract's manual
/// explains the rule.
/// </summary>
internal sealed class OutageReport
{
    private readonly Price _emergencyCap;
    private readonly OutageSplit _split;
    private readonly int[] _cutSeconds;

    /// <param name="cuts">When which links were out of service.</param>
    /// <param name="trades">The slot's trades. The report notes in them how each was split.</param>
    /// <param name="zones">The zones, parents first.</param>
    /// <param name="participants">The participants, in registry order.</param>
    /// <param name="rules">The market's rules.</param>
    public OutageReport(
        IReadOnlyList<LinkCut> cuts,
        SlotTrades trades,
        IReadOnlyList<Zone> zones,
        IReadOnlyList<Participant> participants,
        MarketRules rules)
    {
        var slotSeconds = rules.SlotSeconds;
        _emergencyCap = rules.EmergencyCap;
        var volumes = VolumesOf(trades.All, participant => participants[participant].Zone, zones.Count);
        var split = _split = new OutageSplit(cuts, zones, volumes, slotSeconds);
        _cutSeconds = [.. zones.Select((_, zone) => split.Between(zone, zone).Islanded)];
        ProRata[] stops = [.. volumes.Select((volume, side) => new ProRata(split.Stopped[side], volume))];
        ProRata[] islands =
            [.. volumes.Select((volume, side) => new ProRata(split.Islanded[side], volume - split.Stopped[side]))];
        trades.Splits.Clear();
        trades.Splits.AddRange(trades.All.Select(
            trade => trade.Counterparty == MemberTrade.Spot ? SplitFill(trade) : SplitDelivery(trade)));

        (Energy Stopped, Energy Islanded) SplitFill(MemberTrade trade)
        {
            var side = OutageSplit.SideOf(participants[trade.Participant].Zone, trade.Energy);
            var stopped = stops[side].Next(Energy.Abs(trade.Energy));
            return (stopped, islands[side].Next(Energy.Abs(trade.Energy) - stopped));
        }

        (Energy Stopped, Energy Islanded) SplitDelivery(MemberTrade trade)
        {
            var (apart, together) =
                split.Between(participants[trade.Participant].Zone, participants[trade.Counterparty].Zone);
            var stopped = Energy.Abs(trade.Energy).Share(apart, slotSeconds);
            var stood = Energy.Abs(trade.Energy) - stopped;
            return (stopped, together == 0 ? Energy.Zero : stood.Share(together, slotSeconds - apart));
        }
    }

    /// <summary>For each side of each zone, the energy of its fills in the auction.</summary>
    public static Energy[] VolumesOf(IEnumerable<MemberTrade> trades, Func<int, int> zoneOf, int zones)
    {
        var volumes = new Energy[2 * zones];
        foreach (var trade in trades.Where(trade => trade.Counterparty == MemberTrade.Spot))
        {
            volumes[OutageSplit.SideOf(zoneOf(trade.Participant), trade.Energy)] += Energy.Abs(trade.Energy);
        }

        return volumes;
    }

    public int CutSeconds(int zone) => _cutSeconds[zone];

    public int SecondsApart(int zone, int other) => _split.Between(zone, other).Apart;

    /// <summary>What stood of an unsettled member's trades, and what was stopped.</summary>
    public (PricedPosition Position, StoppedTrades Stopped) PositionOf(SlotTrades trades, int participant, in Rate rate)
    {
        PricedPosition position = default;
        var (bought, sold, refunds) = (Energy.Zero, Energy.Zero, Money.Zero);
        for (var place = trades.LastOf(participant); place >= 0; place = trades.Before(place))
        {
            var (trade, (stopped, islanded)) = (trades.All[place], trades.Splits[place]);
            var buys = trade.Energy > Energy.Zero;
            var refund = trade.Paid.Share(stopped, Energy.Abs(trade.Energy));
            if (trade.Counterparty == MemberTrade.Spot)
            {
                refund = Money.Min(refund, stopped * HighestRefundedPrice(rate));
            }

            var stood = buys ? trade.Energy - stopped : trade.Energy + stopped;
            (buys ? ref bought : ref sold) += stopped;
            refunds += refund;
            position.Net += stood;
            position.Islanded += buys ? islanded : -islanded;
            position.NotePrice(stood, trade.Paid - refund, rate);
        }

        return (position, new StoppedTrades(bought, sold, refunds));
    }

    private Price HighestRefundedPrice(in Rate rate) => Price.Max(
        Price.Max(Price.Max(rate.Import, -rate.Import), Price.Max(rate.Export, -rate.Export)), _emergencyCap);
}
