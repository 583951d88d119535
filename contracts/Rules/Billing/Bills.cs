namespace Exchange.Rules;

/// <summary>Prices members' readings against their trades and outages, exactly as <c>Bills.sol</c> does.</summary>
internal sealed class Bills(IReadOnlyList<Participant> participants, IReadOnlyList<Zone> zones, int slotSeconds)
{
    private readonly Dictionary<Slot, OutageReport> _reports = [];
    private readonly Dictionary<Slot, Link[]> _announced = [];

    public TradeLog Trades { get; } = new();

    public Corrections Corrections { get; } = new(participants, zones);

    /// <summary>Takes the links as they were announced for a slot. An outage among them lasts the whole slot.</summary>
    public void Announce(Slot slot, ReadOnlySpan<Link> links)
    {
        foreach (var link in links)
        {
            if (link.Cut)
            {
                _announced[slot] = links.ToArray();
                return;
            }
        }
    }

    /// <summary>Takes a slot's cuts in place of those that were announced, before any of its readings.</summary>
    public void Report(Slot slot, IReadOnlyList<LinkCut> cuts) =>
        _reports[slot] = new OutageReport(cuts, Trades.Find(slot)?.All ?? [], zones, participants, slotSeconds);

    /// <summary>Prices a reading that is being settled, and keeps it if it can still change.</summary>
    /// <param name="bill">Whose reading, and all that it is billed against.</param>
    /// <param name="stopped">What a reported outage stopped of the member's trades. The result has the refund.</param>
    public Residual Settle(in BillInputs bill, out StoppedTrades stopped)
    {
        var (slot, participant) = (bill.Slot, bill.Participant);
        var position = new PricedPosition { Net = bill.Traded, Islanded = bill.Traded };
        Trades.Find(slot)?.Take(participant, bill.Rate, ref position);
        stopped = default;
        if (_reports.Count > 0 && _reports.TryGetValue(slot, out var report))
        {
            (position, stopped) = report.PositionOf(participant, bill.Rate);
        }

        var isRevisable = bill.Source != ReadingSource.Meter || bill.Reading.Reserve != Energy.Zero;
        var island = isRevisable || bill.Reading.OutageSeconds > 0 ? IslandOf(bill) : default;
        var due = isRevisable
            ? Corrections.Keep(slot, participant, bill.Reading, bill.Source, position, bill.Rate, island)
            : Billing.Charge(bill.Reading, position, bill.Rate, island);
        return due.PayingOperator(-stopped.Refund);
    }

    /// <summary>Drops all that only a late reading or a late call would need.</summary>
    public void Forget()
    {
        _reports.Clear();
        _announced.Clear();
        Corrections.Clear();
    }

    private IslandTerms IslandOf(in BillInputs bill)
    {
        var member = participants[bill.Participant];
        var cutSeconds = _reports.TryGetValue(bill.Slot, out var report) ? report.CutSeconds(member.Zone)
            : _announced.TryGetValue(bill.Slot, out var links) && Routes.IsIslanded(zones, links, member.Zone)
                ? slotSeconds
                : 0;
        return new IslandTerms(cutSeconds, slotSeconds, bill.ZonePrice, member.Capacity);
    }
}

/// <summary>One member's reading, with what the market knows of its slot.</summary>
/// <param name="Slot">The slot that was metered.</param>
/// <param name="Participant">The member's number.</param>
/// <param name="Reading">What its meter signed, or its default.</param>
/// <param name="Source">Which of those it is.</param>
/// <param name="Traded">The sum of its fills and deliveries.</param>
/// <param name="Rate">Its tariff in the slot.</param>
/// <param name="ZonePrice">The price in its zone, if there was one.</param>
internal readonly record struct BillInputs(
    Slot Slot, int Participant, Reading Reading, ReadingSource Source, Energy Traded, Rate Rate, Price? ZonePrice);
