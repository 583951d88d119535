namespace Exchange.Rules;

/// <summary>
/// The exchange's contracts in memory. A slot goes <see cref="Open"/>, <see cref="Place"/> for each order in registry
/// order, <see cref="Clear"/>, then <see cref="Settle"/> for each reading and <see cref="PayReserve"/> for each call.
/// </summary>
public sealed class Ledger
{
    private readonly MarketRules _rules;
    private readonly List<Zone> _zones;
    private readonly List<Participant> _participants = [];
    private readonly Dictionary<(int Provider, Slot Slot), Energy> _unpaidReserves = [];
    private Auction _auction;
    private Link[] _links;
    private Slot _slot;

    public Ledger(MarketRules rules, IEnumerable<Zone> zones)
    {
        (_rules, _zones) = (rules, [.. zones]);
        (_auction, _links) = (new Auction(rules, _zones), new Link[_zones.Count]);
        Escrow = new Escrow(_zones, _participants, Accounts);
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
        Slot slot, ReadOnlySpan<Link> links, Temperature? temperature, Span<Award> awards, int mostDeliveries =
            int.MaxValue)
    {
        _slot = slot;
        links.CopyTo(_links);
        awards.Clear();
        Book.Clear();
        return Escrow.IsEmpty ? Money.Zero : Escrow.Deliver(slot, _links, temperature, awards, mostDeliveries);
    }

    public Verdict Place(int owner, ReadOnlySpan<Step> steps, bool inEmergency)
    {
        var member = _participants[owner];
        var allowance = inEmergency && member.Tier > 0 ? member.EmergencyLimit : Energy.Zero;
        var standing = new Standing(
            member.Zone, member.Tier, member.ConnectionLimit, allowance, Accounts.Funds(owner, _slot));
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

        return clearing;
    }

    /// <summary>
    /// What the operator pays a participant for one slot of standing by. <see cref="Settle"/> books it.
    /// </summary>
    public Money Standby(int participant, Slot slot) =>
        Settlement.Spread(_participants[participant].StandbyPerDay, slot, _rules.SlotSeconds);

    /// <summary>
    /// Settles a participant's next reading, given its award, tariff and zone in that slot. <paramref name="clearing"/>
    /// is as for <see cref="AccountBook.Credit"/>.
    /// </summary>
    public Residual Settle(
        int participant, in Reading reading, in Award award, in Rate rate, in ZoneResult zone, Slot? clearing = null)
    {
        var slot = Accounts.NextReading(participant);
        var residual = Settlement.Settle(reading, award, rate, zone, slot, _rules.SlotSeconds);
        Accounts.Settle(participant, Standby(participant, slot) - residual.Paid, clearing);
        if (reading.Reserve != Energy.Zero)
        {
            _unpaidReserves[(participant, slot)] = reading.Reserve;
        }

        return residual;
    }

    /// <summary>Pays a call as far as the provider's settled reading and the buyer's balance cover it.</summary>
    public Money PayReserve(Slot slot, in ReserveCall call)
    {
        var unpaid = _unpaidReserves.GetValueOrDefault((call.Provider, slot)).WattHours;
        var answered = Math.Clamp(call.Energy.WattHours, Math.Min(unpaid, 0), Math.Max(unpaid, 0));
        _unpaidReserves[(call.Provider, slot)] = new Energy(unpaid - answered);
        var owed = new Energy(Math.Abs(answered)) * call.Price;
        var paid = Money.Min(owed, Money.Max(Money.Zero, Accounts.Balance(call.Buyer)));
        Accounts.Credit(call.Buyer, -paid);
        Accounts.Credit(call.Provider, paid);
        return paid;
    }

    /// <summary>Drops the reserve shares that no call will claim, so that a long run stays small.</summary>
    public void ForgetReserves() => _unpaidReserves.Clear();
}
