using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Markets;

/// <summary>The market with no chain: every node's strategy, and the rules in memory.</summary>
public sealed class LocalMarket : IMarket
{
    private readonly MarketSetup _setup;
    private readonly Ledger _ledger;
    private readonly Bidder[] _bidders;
    private readonly Link[] _spareLinks;
    private readonly Price?[] _reserveCeilings;
    private readonly int[] _emergencyZones;
    private readonly SortedSet<int> _optionHolders = [];
    private readonly List<(int Id, Energy Energy)> _exercises = [];
    private readonly LocalSharing? _sharing;
    private AskSummary _lastAsks;
    private LocalDealing? _dealing;

    public LocalMarket(MarketSetup setup)
    {
        _setup = setup;
        _ledger = new Ledger(setup.Rules, setup.Zones);
        _bidders = [.. setup.Participants.Select(member => new Bidder { Member = member })];
        _spareLinks = new Link[setup.Zones.Count];
        _reserveCeilings = new Price?[setup.Zones.Count];
        _emergencyZones = new int[setup.Zones.Count];
        _sharing = setup.Sharing is { } sharing ? new LocalSharing(setup, sharing, _ledger) : null;
        foreach (var member in setup.Participants)
        {
            var number = _ledger.Admit(member);
            _ledger.Accounts.Open(number, default);
            _ledger.Accounts.Credit(number, setup.Deposits[number]);
        }
    }

    public ValueTask TradeAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        sheet.Refusals.Clear();
        sheet.Extras.AsSpan().Clear();
        _dealing ??= sheet.Dealing is null ? null : new LocalDealing(_setup, Record);
        foreach (var terms in sheet.Agreements)
        {
            if (Record(terms, sheet) is { } refusal)
            {
                sheet.Refusals.Add(refusal);
            }
        }

        if (sheet.Dealing is { IsDue: true })
        {
            return DealAndClearAsync(sheet, cancellation);
        }

        Clear(sheet);
        return ValueTask.CompletedTask;
    }

    public ValueTask SettleAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        sheet.StopsTrades = true;
        if (sheet.HasUnannouncedOutage(_setup.Rules.SlotSeconds))
        {
            _ledger.ReportOutage(sheet.Slot, sheet.Cuts);
        }

        foreach (var call in sheet.ReserveCalls)
        {
            _ledger.LodgeCall(sheet.Slot, call.Buyer);
        }

        for (var i = 0; i < _bidders.Length; i++)
        {
            var member = _bidders[i].Member;
            sheet.Residuals[i] = _ledger.Settle(
                i,
                sheet.Readings[i],
                ReadingSource.Meter,
                sheet.Awards[i],
                sheet.Rates[member.Tariff],
                sheet.Zones[member.Zone],
                clearing: null,
                out sheet.Stopped[i],
                out var claim);
            _sharing?.Note(i, claim);
            if (member.StandbyPerDay != Money.Zero)
            {
                sheet.Extras[i] -= _ledger.Standby(i, sheet.Slot);
            }
        }

        foreach (var call in sheet.ReserveCalls)
        {
            var payment = _ledger.PayReserve(sheet.Slot, call, buyersRate: null);
            Transfer(sheet, call.Buyer, call.Provider, payment.Paid);
            sheet.Residuals[call.Buyer] += payment.OfBuyer;
            sheet.Residuals[call.Provider] += payment.OfProvider;
        }

        _sharing?.Share(sheet);
        _ledger.ForgetReserves();
        _dealing?.Rate(sheet);
        return ValueTask.CompletedTask;
    }

    private static void Transfer(SlotSheet sheet, int from, int to, Money amount)
    {
        sheet.Extras[from] += amount;
        sheet.Extras[to] -= amount;
    }

    /// <summary>The book is in registry order, so the companions' steps end it.</summary>
    private ReadOnlySpan<BookEntry> WithoutHeat(ReadOnlySpan<BookEntry> book)
    {
        while (!book.IsEmpty && book[^1].Owner >= _setup.SiteCount)
        {
            book = book[..^1];
        }

        return book;
    }

    private async ValueTask DealAndClearAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        await _dealing!.DealAsync(sheet, cancellation);
        Clear(sheet);
    }

    private void Clear(SlotSheet sheet)
    {
        ExerciseOptions(sheet);
        var contractFees = _ledger.Open(sheet.Slot, sheet.Links, sheet.Emergencies, sheet.Temperature, sheet.Awards);
        if (_setup.Rules.Mechanism != Mechanism.None)
        {
            FindReserveCeilings(sheet);
            PlaceOrders(sheet);
        }

        var clearing = _ledger.Clear(sheet.Rates[0], sheet.Awards);
        clearing.Zones.CopyTo(sheet.Zones);
        sheet.Fees = contractFees + clearing.Fees;
        _lastAsks = AskSummary.Of(WithoutHeat(_ledger.Book.Entries));
        for (var i = 0; i < _bidders.Length; i++)
        {
            if (!sheet.Down[i])
            {
                _bidders[i].Strategy?.Learn(sheet.Awards[i]);
            }

            if (sheet.Awards[i].IsTwoSided)
            {
                sheet.PurchaseCosts[i] = _ledger.CostOfPurchases(i);
            }
        }
    }

    /// <returns>Null, or a sentence that says why it was refused.</returns>
    private string? Record(Agreement terms, SlotSheet sheet)
    {
        var (buyer, seller) = (_bidders[terms.Buyer].Member, _bidders[terms.Seller].Member);

        // A scenario publishes each slot's prices just before its gate, so the latest are also the highest.
        var fee = Routes.SumOfFees(_setup.Zones, seller.Zone, buyer.Zone, zone => sheet.Links[zone].Fee);
        if (_ledger.Escrow.Record(terms, sheet.Slot, sheet.Rates[seller.Tariff].Import, fee) is { } reason)
        {
            return $"The contract between {buyer.Name} and {seller.Name} was refused: {reason}.";
        }

        if (terms.Kind != AgreementKind.Forward)
        {
            _optionHolders.Add(terms.Holder);
            Transfer(sheet, terms.Holder, terms.Writer, terms.Premium);
        }

        _dealing?.Hold(terms);
        return null;
    }

    /// <summary>Each holder decides on what its forwards bring, not knowing what other holders decide.</summary>
    private void ExerciseOptions(SlotSheet sheet)
    {
        var agreements = _ledger.Escrow.Book;
        if (_optionHolders.Count == 0 || agreements.IsEmpty)
        {
            return;
        }

        sheet.Links.CopyTo(_spareLinks, 0);
        var forwards = agreements.Plan(sheet.Slot, _spareLinks, sheet.Emergencies);
        _exercises.Clear();
        foreach (var holder in _optionHolders)
        {
            if (!sheet.Down[holder])
            {
                var need = sheet.Outlooks[holder].Net - ContractDelivery.NetOf(holder, forwards);
                var rate = sheet.Outlooks[holder].Peers.Limits(sheet.Rates[_bidders[holder].Member.Tariff]);
                agreements.ChooseExercises(holder, sheet.Slot, need, rate, sheet.Temperature, _exercises);
            }
        }

        foreach (var (id, energy) in _exercises)
        {
            agreements.Exercise(id, sheet.Slot, energy);
        }
    }

    private void FindReserveCeilings(SlotSheet sheet)
    {
        var count = 0;
        for (var i = sheet.Emergencies.AsSpan().IndexOf(true); i >= 0 && i < _bidders.Length; i++)
        {
            var member = _bidders[i].Member;
            if (sheet.Emergencies[i] && member.Tier > 0 && !_emergencyZones.AsSpan(0, count).Contains(member.Zone))
            {
                _emergencyZones[count++] = member.Zone;
            }
        }

        for (var zone = 0; zone < _reserveCeilings.Length; zone++)
        {
            _reserveCeilings[zone] = Routes.ReserveCeiling(
                _setup.Zones, sheet.Links, zone, _emergencyZones.AsSpan(0, count), _setup.Rules.EmergencyCap);
        }
    }

    private void PlaceOrders(SlotSheet sheet)
    {
        Curve order = default;
        for (var i = 0; i < _bidders.Length; i++)
        {
            if (sheet.Down[i])
            {
                continue;
            }

            ref var bidder = ref _bidders[i];
            if (bidder.Strategy is null || !ReferenceEquals(bidder.Settings, sheet.Strategies[i]))
            {
                bidder.Settings = sheet.Strategies[i];
                bidder.Strategy = bidder.Settings.Create();
            }

            var member = bidder.Member;
            var allowance = sheet.Emergencies[i] && member.Tier > 0 ? member.EmergencyLimit : Energy.Zero;
            var terms = new SlotTerms(
                sheet.Slot,
                sheet.Outlooks[i].Peers.Limits(sheet.Rates[member.Tariff]),
                sheet.Awards[i].Position,
                allowance,
                _reserveCeilings[member.Zone],
                _lastAsks);
            order.Clear();
            bidder.Strategy.Bid(sheet.Outlooks[i], terms, ref order);
            if (order.Count > 0
                && _ledger.Place(i, order.Steps, sheet.Emergencies[i]) is not Verdict.Accepted and var verdict)
            {
                sheet.Refusals.Add(verdict.Describe(member.Name));
            }
        }
    }

    private struct Bidder
    {
        public Participant Member;
        public StrategySettings? Settings;
        public IStrategy? Strategy;
    }
}
