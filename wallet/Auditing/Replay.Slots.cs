using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Keys;

namespace Exchange.Wallet.Auditing;

/// <summary>The life of a slot: deliveries, clearing, settlement.</summary>
internal sealed partial class Replay
{
    private readonly List<Delivered> _deliveries = [];
    private readonly Dictionary<int, List<(IncludedOrder Entry, Signed<OrderMessage> Order)>> _ordersByClearer = [];
    private Award[] _awards = [];
    private Slot? _open;

    /// <summary>Books the deliveries of a slot whose time ran out before all were made. The rest lapse.</summary>
    public void CloseDeliveries()
    {
        if (_deliveries.Count > 0)
        {
            Open(_deliveries[0].Slot, _deliveries.Count);
        }
    }

    private void Collect(Delivered delivered)
    {
        CloseDeliveriesBefore(delivered.Slot);
        _deliveries.Add(delivered);
    }

    private void CloseDeliveriesBefore(Slot slot)
    {
        if (_deliveries.Count > 0 && _deliveries[0].Slot < slot)
        {
            CloseDeliveries();
        }
    }

    private void Open(Slot slot, int mostDeliveries = int.MaxValue)
    {
        CloseDeliveriesBefore(slot);
        (_open, _awards) = (slot, new Award[Members.Count]);
        Temperature? temperature = _temperatures.Remove(slot, out var reported) ? reported : null;
        var (links, emergencies) = (_registry.LinksIn(slot), _registry.EmergenciesIn(slot));
        var fees = _ledger.Open(slot, links, emergencies, temperature, _awards, mostDeliveries);
        CreditHouse(_market.OperatorHouse, fees);

        var paid = new Money[_awards.Length];
        foreach (var delivered in _deliveries)
        {
            paid[delivered.Buyer] += delivered.Paid;
            paid[delivered.Seller] -= delivered.Earned;
        }

        _deliveries.Clear();
        for (var i = 0; i < paid.Length; i++)
        {
            if (paid[i] != _awards[i].Paid)
            {
                Expect(slot, $"forwards and options cost {session.NameOf(i)}", paid[i], _awards[i].Paid);
            }
        }

        Keep(slot, []);
    }

    private void Collect(OrdersIncluded page, byte[] callData)
    {
        var entries = page.Orders.ToList();
        var orders = _market.Clearing.OrdersIn(callData, page.Slot).FirstOrDefault(found => found
            .Select(order => (order.Message.Participant, order.Message.Revision))
            .SequenceEqual(entries.Select(entry => (entry.Participant, entry.Revision))));
        if (orders is null && entries.Count > 0)
        {
            Report(page.Slot, $"the orders of transaction {page.Origin.Transaction} are not in its call data");
        }

        if (page.Page == 0)
        {
            _ordersByClearer[page.Clearer] = [];
        }

        _ordersByClearer[page.Clearer].AddRange(entries.Zip(orders ?? []));
    }

    private void Clear(Cleared cleared)
    {
        var slot = cleared.Slot;
        if (_open != slot)
        {
            Open(slot);
        }

        Array.Resize(ref _awards, Members.Count);
        foreach (var (entry, order) in _ordersByClearer[cleared.Clearer])
        {
            Place(entry, order);
        }

        _ordersByClearer.Clear();
        var clearing = _ledger.Clear(_registry.RateIn(0, slot), _awards);
        Compare(cleared, clearing);
        Keep(slot, clearing.Zones);

        var fee = _market.ClearerTerms.Fee;
        CreditHouse(_market.OperatorHouse, clearing.Fees - fee);
        _ledger.Accounts.Credit(cleared.Clearer, fee);
        Members[cleared.Clearer].PaidIn += fee;
    }

    private void Place(IncludedOrder entry, Signed<OrderMessage> signed)
    {
        var (owner, slot, _, carrier, steps) = signed.Message;
        if (signed.Signer(_market.Domain) != _registry.Members[owner].Owner)
        {
            Report(slot, $"an order of {session.NameOf(owner)} was taken that its owner did not sign");
            return;
        }

        var verdict = carrier == _registry.Zones[TermsOf(owner).Zone].Carrier
            ? _ledger.Place(owner, PackedSteps.UnpackAsSigned(steps), _registry.InEmergency(owner, slot))
            : Verdict.Malformed;
        if (verdict != entry.Verdict)
        {
            Report(
                slot, $"the order of {session.NameOf(owner)} counted as {entry.Verdict}; by the rules it is {verdict}");
        }
    }

    private void Compare(Cleared cleared, Clearing clearing)
    {
        var book = _ledger.Book.Entries;
        if (book.Length != cleared.Lines.Count)
        {
            Report(cleared.Slot, $"the book had {cleared.Lines.Count} steps; the signed orders give {book.Length}");
            return;
        }

        for (var i = 0; i < book.Length; i++)
        {
            var (found, due) = (
                cleared.Lines[i], new TradeLine(book[i].Owner, book[i].Step, clearing.Filled[i], clearing.Paid[i]));
            if (found != due)
            {
                Report(cleared.Slot, $"{Describe(found)}; by the rules {Describe(due)}");
            }
        }

        foreach (var (number, (found, due)) in cleared.Zones.Zip(clearing.Zones.ToArray()).Index())
        {
            if (found.Price != due.Price)
            {
                var zone = _registry.Zones[number].Name;
                Report(cleared.Slot, $"the price in {zone} was {Show(found.Price)}; the rules give {Show(due.Price)}");
            }
        }

        string Describe(TradeLine line) => line.Step.Buys
            ? $"{session.NameOf(line.Owner)} bought {line.Filled} for {session.Show(line.Paid)}"
            : $"{session.NameOf(line.Owner)} sold {line.Filled} for {session.Show(-line.Paid)}";
        static string Show(Price? price) => price?.ToString() ?? "none";
    }

    /// <summary>Keeps each participant's part of the slot until its reading comes, however late.</summary>
    private void Keep(Slot slot, ReadOnlySpan<ZoneResult> zones)
    {
        for (var i = 0; i < _awards.Length; i++)
        {
            if (_ledger.Accounts.IsOpen(i) && !(slot >= Members[i].Until))
            {
                Members[i].Unsettled[slot] = (_awards[i], zones.IsEmpty ? default : zones[TermsOf(i).Zone]);
            }
        }
    }

    private void Settle(Settled settled, byte[] callData)
    {
        var slot = settled.Slot;
        CloseDeliveriesBefore(slot + 1);
        _settled.Add(slot);
        _ledger.Announce(slot, _registry.LinksIn(slot));
        _lastSettled.Clear();
        var readings = ReadingsIn(callData, slot);
        foreach (var line in settled.Lines)
        {
            var (number, terms, member) = (line.Participant, TermsOf(line.Participant), Members[line.Participant]);
            if (_ledger.Accounts.NextReading(number) != slot)
            {
                Report(slot, $"a reading of {session.NameOf(number)} was settled twice or out of turn");
                continue;
            }

            var rate = _registry.RateIn(terms.Tariff, slot);
            var (reading, source) = settled.ByDefault
                ? (default, ReadingSource.Default)
                : FirstSigned(slot, line, readings);
            member.Unsettled.Remove(slot, out var traded);
            var due = _ledger.Settle(
                number, reading, source, traded.Award, rate, traded.Zone, settled.Clearing, out _, out var claim);
            _lastSettled.Add((number, claim));
            member.Bill += traded.Award.Paid;
            Book(
                slot,
                number,
                due.PayingOperator(-_ledger.Standby(number, slot)),
                line.Residual.PayingOperator(-line.Standby),
                "the reading");
        }
    }

    /// <summary>The first reading that the meter signed, which is the one that the contract must take.</summary>
    private (Reading, ReadingSource) FirstSigned(
        Slot slot, SettledLine line, ILookup<int, Signed<ReadingMessage>> submitted)
    {
        foreach (var signed in SignedReadings(slot, line.Participant, submitted))
        {
            return signed;
        }

        Report(slot, $"the call data has no reading of {session.NameOf(line.Participant)} that its meter signed");
        return (new Reading(line.Net), ReadingSource.Meter);
    }

    private IEnumerable<(Reading, ReadingSource)> SignedReadings(
        Slot slot, int participant, ILookup<int, Signed<ReadingMessage>> submitted)
    {
        var meter = _registry.MeterIn(participant, slot);
        foreach (var signed in submitted[participant])
        {
            var asEstimate = signed with { Message = signed.Message with { IsEstimate = true } };
            if (signed.Signer(_market.Domain) == meter)
            {
                yield return (signed.Message.Reading, ReadingSource.Meter);
            }
            else if (_market.Rules.Version > 1 && asEstimate.Signer(_market.Domain) == meter)
            {
                yield return (signed.Message.Reading, ReadingSource.Estimate);
            }
        }
    }

    private ILookup<int, Signed<ReadingMessage>> ReadingsIn(byte[] callData, Slot slot) =>
        _market.Exchange.ReadingsIn(callData, slot)
            .Concat(_market.Clearing.ReadingsIn(callData, slot))
            .ToLookup(reading => reading.Message.Participant);
}
