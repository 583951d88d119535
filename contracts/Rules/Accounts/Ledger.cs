namespace Exchange.Rules;

/// <summary>
/// The exchange's contracts in memory. A slot goes <c>Open</c>, <see cref="Place"/> for each order in registry
/// order, <see cref="Clear"/>, <see cref="ReportOutage"/> if a link failed or came back in it, then <c>Settle</c>
/// for each reading and <c>PayReserve</c> for each call.
/// </summary>
public sealed class Ledger
{
    private readonly MarketRules _rules;
    private readonly List<Zone> _zones;
    private readonly List<Participant> _participants = [];
    private readonly Bills _bills;

    // Null unless the market is of version 1.
    private readonly ReserveShares? _version1;
    private SlotTrades _trades = new();
    private Contracted[] _contracted = [];
    private Auction _auction;
    private Link[] _links;
    private Slot _slot;

    public Ledger(MarketRules rules, IEnumerable<Zone> zones)
    {
        (_rules, _zones) = (rules, [.. zones]);
        (_auction, _links) = (new Auction(rules, _zones), new Link[_zones.Count]);
        Escrow = new Escrow(_zones, _participants, Accounts, rules.Version);
        _bills = new Bills(_participants, _zones, rules);
        _version1 = rules.Version == 1 ? new ReserveShares() : null;
    }

    public AccountBook Accounts { get; } = new();

    public Escrow Escrow { get; }

    /// <summary>The steps of the slot that is being cleared, or was last.</summary>
    public Book Book { get; } = new();

    public IReadOnlyList<Participant> Participants => _participants;

    public void AddZone(Zone zone)
    {
        _zones.Add(zone);
        _auction = new Auction(_rules, _zones);
        Array.Resize(ref _links, _zones.Count);
    }

    /// <summary>Registers a member and gives its number. It trades once its account is opened.</summary>
    public int Admit(Participant participant)
    {
        _participants.Add(participant);
        return _participants.Count - 1;
    }

    /// <summary>
    /// Passes a slot's gate: empties the awards, then delivers forwards and exercised options into them.
    /// </summary>
    /// <returns>The fees that those pay on links.</returns>
    public Money Open(
        Slot slot,
        ReadOnlySpan<Link> links,
        Temperature? temperature,
        Span<Award> awards,
        int mostDeliveries = int.MaxValue) => Open(slot, links, [], temperature, awards, mostDeliveries);

    /// <summary>The same, with each participant that is in an emergency marked. Those have the links first.</summary>
    public Money Open(
        Slot slot,
        ReadOnlySpan<Link> links,
        ReadOnlySpan<bool> emergencies,
        Temperature? temperature,
        Span<Award> awards,
        int mostDeliveries = int.MaxValue)
    {
        _slot = slot;
        links.CopyTo(_links);
        awards.Clear();
        Book.Clear();
        Announce(slot, links);
        _trades = _bills.Trades.Open(slot, _participants.Count);
        var log = _version1 is null ? _trades : null;
        var fees = Escrow.IsEmpty
            ? Money.Zero
            : Escrow.Deliver(slot, _links, emergencies, temperature, awards, mostDeliveries, log);
        var contracted = Buffers.Take(ref _contracted, awards.Length);
        for (var i = 0; i < awards.Length; i++)
        {
            contracted[i] = new Contracted(awards[i].ContractBought, awards[i].ContractSold);
        }

        return fees;
    }

    public Verdict Place(int owner, ReadOnlySpan<Step> steps, bool inEmergency)
    {
        var member = _participants[owner];
        var allowance = inEmergency && member.Tier > 0 ? member.EmergencyLimit : Energy.Zero;
        var standing = new Standing(
            member.Zone, member.Tier, member.ConnectionLimit, allowance, Accounts.Funds(owner, _slot));
        if (_version1 is null)
        {
            var contracted = owner < _contracted.Length ? _contracted[owner] : default;
            standing = standing with { Contracted = contracted, Account = Accounts.StandingIn(owner, _slot) };
        }

        return OrderScreen.Admit(Book, owner, steps, standing, _rules.EmergencyCap);
    }

    /// <summary>Runs the auction, moves its money and adds its fills to the awards.</summary>
    /// <param name="community">Tariff 0, for a pool without a fixed price.</param>
    /// <param name="awards">By participant.</param>
    public Clearing Clear(in Rate community, Span<Award> awards)
    {
        var poolPrice = _rules.PoolPrice ?? Price.MidpointDown(community.Import, community.Export);
        var clearing = _auction.Clear(Book, _links, _slot, poolPrice);
        var entries = Book.Entries;
        var fills = clearing.Filled;
        var payments = clearing.Paid;
        for (var i = 0; i < entries.Length; i++)
        {
            if (fills[i] == Energy.Zero)
            {
                continue;
            }

            ref var award = ref awards[entries[i].Owner];
            award = entries[i].Step.Buys
                ? award with { Bought = award.Bought + fills[i], Paid = award.Paid + payments[i] }
                : award with { Sold = award.Sold + fills[i], Paid = award.Paid + payments[i] };
            Accounts.Credit(entries[i].Owner, -payments[i]);
        }

        if (_version1 is null)
        {
            LogFills(clearing);
        }

        return clearing;
    }

    /// <summary>
    /// Says which links were cut in a slot and when, in place of what <c>Open</c> was told. Trades across them stop for
    /// that time. It must come before the slot's readings.
    /// </summary>
    public void ReportOutage(Slot slot, IReadOnlyList<LinkCut> cuts) => _bills.Report(slot, cuts);

    /// <summary>
    /// What the operator pays a participant for one slot of standing by. <c>Settle</c> books it.
    /// </summary>
    public Money Standby(int participant, Slot slot) =>
        Billing.Spread(_participants[participant].StandbyPerDay, slot, _rules.SlotSeconds);

    /// <summary>
    /// Settles a participant's next reading, given its award, tariff and zone in that slot. <paramref name="clearing"/>
    /// is as for <see cref="AccountBook.Credit"/>.
    /// </summary>
    public Residual Settle(
        int participant, in Reading reading, in Award award, in Rate rate, in ZoneResult zone, Slot? clearing = null) =>
        Settle(participant, reading, ReadingSource.Meter, award, rate, zone, clearing, out _, out _);

    /// <summary>Pays a call as far as the provider's settled reading and the buyer's balance cover it.</summary>
    public Money PayReserve(Slot slot, in ReserveCall call) => PayReserve(slot, call, buyersRate: null).Paid;

    /// <summary>
    /// Drops what only a late reading or a late call for reserve would need, so that a long run stays small. Every
    /// slot that was opened must be settled.
    /// </summary>
    public void ForgetReserves()
    {
        _bills.Forget();
        _version1?.Clear();
    }

    /// <summary>What a member's purchases cost in the slot that was cleared last, until it is settled.</summary>
    internal Money CostOfPurchases(int participant)
    {
        PricedPosition position = default;
        _trades.NotePrices(participant, default, ref position);
        return position.Purchases.Money;
    }

    /// <summary>Takes the links of a slot that settles without having been opened.</summary>
    internal void Announce(Slot slot, ReadOnlySpan<Link> links) => _bills.Announce(slot, links);

    /// <summary>
    /// Settles a reading from any source. It says what an outage stopped of the member's trades, and what the member
    /// can claim in the slot's sharing.
    /// </summary>
    internal Residual Settle(
        int participant,
        in Reading reading,
        ReadingSource source,
        in Award award,
        in Rate rate,
        in ZoneResult zone,
        Slot? clearing,
        out StoppedTrades stopped,
        out Energy claim)
    {
        var slot = Accounts.NextReading(participant);
        Residual residual;
        if (_version1 is null)
        {
            var bill = new BillInputs(slot, participant, reading, source, award.Position, rate, zone.Price);
            var standingCharge = Billing.Spread(rate.StandingPerDay, slot, _rules.SlotSeconds);
            residual = _bills.Settle(bill, out stopped, out var shareable).PayingSupplier(standingCharge);
            claim = SharingClaim.EnergyOf(shareable, residual.Grid);
        }
        else
        {
            var billed = source == ReadingSource.Default
                ? Settlement.DefaultReading(_participants[participant].DefaultReading, rate)
                : reading;
            residual = Settlement.Settle(billed, award, rate, zone, slot, _rules.SlotSeconds);
            (stopped, claim) = (default, default);
            _version1.Keep(slot, participant, billed.Reserve);
        }

        Accounts.Settle(participant, Standby(participant, slot) - residual.Paid, clearing);
        return residual;
    }

    /// <inheritdoc cref="Corrections.ReadingOf"/>
    internal (Reading Reading, ReadingSource Source) ReadingOf(Slot slot, int participant) =>
        _bills.Corrections.ReadingOf(slot, participant);

    /// <summary>Lodges a call ahead of its buyer's reading, so that it can be paid whatever that says.</summary>
    internal void LodgeCall(Slot slot, int buyer)
    {
        if (_version1 is null && Accounts.IsUnsettled(buyer, slot))
        {
            _bills.Corrections.NoteCall(slot, buyer);
        }
    }

    internal void CreditShared(Slot slot, int participant, in Allotment allotment, Slot? clearing) =>
        Accounts.Revise(participant, slot, allotment.Saving, clearing);

    /// <summary>Replaces a default or an estimate, and books the difference.</summary>
    /// <returns>That difference; null if the slot's reading may not be replaced by one from this source.</returns>
    internal Residual? Correct(Slot slot, int participant, in Reading reading, ReadingSource source, Slot? clearing)
    {
        var change = _bills.Corrections.Replace(slot, participant, reading, source);
        Accounts.Revise(participant, slot, -change.GetValueOrDefault().Paid, clearing);
        return change;
    }

    /// <summary>The buyer's tariff and its zone's price matter only while its reading is still to come.</summary>
    internal ReservePayment PayReserve(Slot slot, in ReserveCall call, Rate? buyersRate, Price? buyersZonePrice = null)
    {
        LodgeCall(slot, call.Buyer);
        var funds = Accounts.Balance(call.Buyer);
        var openBill = _version1 is null && Accounts.IsUnsettled(call.Buyer, slot)
            ? _bills.OpenBillOf(slot, call.Buyer, buyersRate, buyersZonePrice)
            : (OpenBill?)null;
        var payment = _version1?.Answer(slot, call, funds) ?? _bills.Answer(slot, call, openBill, funds);
        Accounts.Revise(call.Buyer, slot, -payment.OfBuyer.Paid);
        Accounts.Revise(call.Provider, slot, -payment.OfProvider.Paid);
        Accounts.Credit(call.Buyer, -payment.Paid);
        Accounts.Credit(call.Provider, payment.Paid);
        return payment;
    }

    /// <summary>Keeps each fill's price for billing, and its earnings out of the next slot's funds.</summary>
    private void LogFills(Clearing clearing)
    {
        var first = _trades.All.Count;
        clearing.AddFillsTo(_trades);
        foreach (ref readonly var fill in _trades.From(first))
        {
            if (fill.Paid < Money.Zero)
            {
                Accounts.Defer(fill.Participant, _slot, -fill.Paid);
            }
        }
    }
}
