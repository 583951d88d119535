namespace Exchange.Rules;

/// <summary>Prices members' readings against their trades and outages, exactly as <c>Bills.sol</c> does.</summary>
internal sealed class Bills(IReadOnlyList<Participant> participants, IReadOnlyList<Zone> zones, MarketRules rules)
{
    private readonly Dictionary<Slot, OutageReport> _reports = [];
    private readonly Dictionary<Slot, Link[]> _announced = [];

    public TradeLog Trades { get; } = new();

    public Corrections Corrections { get; } = new(participants);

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
        _reports[slot] = new OutageReport(cuts, Trades.Find(slot) ?? new SlotTrades(), zones, participants, rules);

    /// <summary>Prices a reading that is being settled, and keeps it if it can still change.</summary>
    /// <param name="bill">Whose reading, and all that it is billed against.</param>
    /// <param name="stopped">What a reported outage stopped of the member's trades. The result has the refund.</param>
    /// <param name="shareable">What the meter counted on the grid; nothing if the bill can still change.</param>
    public Residual Settle(in BillInputs bill, out StoppedTrades stopped, out Energy shareable)
    {
        var (slot, participant) = (bill.Slot, bill.Participant);
        var position = new PricedPosition { Net = bill.Traded, Islanded = bill.Traded };
        stopped = default;
        if (Trades.Find(slot) is { } trades)
        {
            if (_reports.Count > 0 && _reports.TryGetValue(slot, out var report))
            {
                (position, stopped) = report.PositionOf(trades, participant, bill.Rate);
            }
            else
            {
                trades.NotePrices(participant, bill.Rate, ref position);
            }

            trades.MarkSettled(participant);
        }

        var reading = bill.Source == ReadingSource.Default
            ? Billing.DefaultReading(participants[participant].DefaultReading, position, bill.Rate)
            : bill.Reading;
        var island = IslandOf(slot, participant, bill.ZonePrice);
        var isKept = bill.Source != ReadingSource.Meter
            || reading.Reserve != Energy.Zero
            || Corrections.HasCalled(slot, participant);
        shareable = isKept ? Energy.Zero : IslandBilling.NetOnGrid(reading, position, island);
        var due = isKept
            ? Corrections.Keep(slot, participant, reading, bill.Source, position, bill.Rate, island)
            : Billing.Charge(reading, position, bill.Rate, island);
        return due.PayingOperator(-stopped.Refund);
    }

    /// <summary>Makes a trade of as much of a call as the rules allow. See <see cref="Corrections.Answer"/>.</summary>
    public ReservePayment Answer(Slot slot, in ReserveCall call, OpenBill? ofBuyer, Money funds) =>
        WereJoined(slot, participants[call.Buyer].Zone, participants[call.Provider].Zone)
            ? Corrections.Answer(slot, call, ofBuyer, funds)
            : default;

    public OpenBill OpenBillOf(Slot slot, int participant, Rate? rate, Price? zonePrice)
    {
        var traded = Trades.Find(slot) is not { } trades ? Energy.Zero
            : _reports.TryGetValue(slot, out var report) ? report.PositionOf(trades, participant, default).Position.Net
            : trades.NetOf(participant);
        return new OpenBill(traded, rate, IslandOf(slot, participant, zonePrice));
    }

    /// <summary>Drops all that only a late reading or a late call would need.</summary>
    public void Forget()
    {
        _reports.Clear();
        _announced.Clear();
        Corrections.Clear();
    }

    /// <summary>Whether there was a second in which every link between two zones was in service.</summary>
    private bool WereJoined(Slot slot, int zone, int other) =>
        _reports.TryGetValue(slot, out var report) ? report.SecondsApart(zone, other) < rules.SlotSeconds
        : _announced.TryGetValue(slot, out var links) ? Routes.AreJoined(zones, links, zone, other)
        : Routes.Root(zones, zone) == Routes.Root(zones, other);

    private IslandTerms IslandOf(Slot slot, int participant, Price? zonePrice)
    {
        if (_reports.Count + _announced.Count == 0)
        {
            return default;
        }

        var member = participants[participant];
        var announced = _announced.TryGetValue(slot, out var links) && Routes.IsIslanded(zones, links, member.Zone);
        var cutSeconds = _reports.TryGetValue(slot, out var report) ? report.CutSeconds(member.Zone)
            : announced ? rules.SlotSeconds
            : 0;
        return new IslandTerms(cutSeconds, rules.SlotSeconds, zonePrice, member.Capacity);
    }
}

/// <summary>One member's reading, with what the market knows of its slot.</summary>
/// <param name="Slot">The slot that was metered.</param>
/// <param name="Participant">The member's number.</param>
/// <param name="Reading">What its meter signed; ignored for a default.</param>
/// <param name="Source">Where the reading came from.</param>
/// <param name="Traded">The sum of its fills and deliveries.</param>
/// <param name="Rate">Its tariff in the slot.</param>
/// <param name="ZonePrice">The price in its zone, if there was one.</param>
internal readonly record struct BillInputs(
    Slot Slot, int Participant, Reading Reading, ReadingSource Source, Energy Traded, Rate Rate, Price? ZonePrice);
