namespace Exchange.Rules;

/// <summary>
/// A slot's trades as they stood under its outages, exactly as <c>Outages.sol</c> replays them. That contract's manual
/// explains the rule.
/// </summary>
internal sealed class OutageReport
{
    private readonly OutageSplit _split;
    private readonly ILookup<int, (MemberTrade Trade, Energy Stopped, Energy Islanded)> _parts;

    /// <param name="cuts">When which links were out of service.</param>
    /// <param name="trades">The slot's trades, in the order in which they were booked.</param>
    /// <param name="zones">The zones, parents first.</param>
    /// <param name="participants">The participants, in registry order.</param>
    /// <param name="slotSeconds">The slot's length.</param>
    public OutageReport(
        IReadOnlyList<LinkCut> cuts,
        IReadOnlyList<MemberTrade> trades,
        IReadOnlyList<Zone> zones,
        IReadOnlyList<Participant> participants,
        int slotSeconds)
    {
        var volumes = VolumesOf(trades, participant => participants[participant].Zone, zones.Count);
        _split = new OutageSplit(cuts, zones, volumes, slotSeconds);
        ProRata[] stops = [.. volumes.Select((volume, side) => new ProRata(_split.Stopped[side], volume))];
        ProRata[] islands =
            [.. volumes.Select((volume, side) => new ProRata(_split.Islanded[side], volume - _split.Stopped[side]))];
        _parts = trades.Select(trade => trade.Counterparty == MemberTrade.Spot ? SplitFill(trade) : SplitDelivery(trade))
            .ToLookup(part => part.Item1.Participant);

        (MemberTrade, Energy, Energy) SplitFill(MemberTrade trade)
        {
            var side = OutageSplit.SideOf(participants[trade.Participant].Zone, trade.Energy);
            var stopped = stops[side].Next(Energy.Abs(trade.Energy));
            return (trade, stopped, islands[side].Next(Energy.Abs(trade.Energy) - stopped));
        }

        (MemberTrade, Energy, Energy) SplitDelivery(MemberTrade trade)
        {
            var (apart, together) =
                _split.Between(participants[trade.Participant].Zone, participants[trade.Counterparty].Zone);
            var stopped = Energy.Abs(trade.Energy).Share(apart, slotSeconds);
            var stood = Energy.Abs(trade.Energy) - stopped;
            return (trade, stopped, together == 0 ? Energy.Zero : stood.Share(together, slotSeconds - apart));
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

    public int CutSeconds(int zone) => _split.Between(zone, zone).Islanded;

    /// <summary>What stood of a member's trades, and what was stopped.</summary>
    public (PricedPosition Position, StoppedTrades Stopped) PositionOf(int participant, in Rate rate)
    {
        PricedPosition position = default;
        var (bought, sold, refunds) = (Energy.Zero, Energy.Zero, Money.Zero);
        foreach (var (trade, stopped, islanded) in _parts[participant])
        {
            var buys = trade.Energy > Energy.Zero;
            var refund = trade.Paid.Share(stopped, Energy.Abs(trade.Energy));
            var stood = buys ? trade.Energy - stopped : trade.Energy + stopped;
            (buys ? ref bought : ref sold) += stopped;
            refunds += refund;
            position.Net += stood;
            position.Islanded += buys ? islanded : -islanded;
            position.NotePrice(stood, trade.Paid - refund, rate);
        }

        return (position, new StoppedTrades(bought, sold, refunds));
    }
}
