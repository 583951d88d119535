namespace Exchange.Rules;

/// <summary>What a call for reserve came to.</summary>
/// <param name="Answered">The part of it that counted, as the provider's meter sees it.</param>
/// <param name="Paid">What the buyer paid the provider.</param>
/// <param name="OfBuyer">The change to the buyer's residual.</param>
/// <param name="OfProvider">The change to the provider's.</param>
internal readonly record struct ReservePayment(Energy Answered, Money Paid, Residual OfBuyer, Residual OfProvider);

/// <summary>What is known of a member whose reading for a slot is still to come.</summary>
/// <param name="Traded">The sum of its fills and deliveries, as far as they stood.</param>
/// <param name="Rate">Its tariff; if null, it is taken to have that of its call's provider.</param>
/// <param name="Island">Its outage.</param>
internal readonly record struct OpenBill(Energy Traded, Rate? Rate, IslandTerms Island);

/// <summary>
/// The settlements that can still change, and what a change costs, exactly as <c>Corrections.sol</c> and
/// <c>Reserves.sol</c> have it. It moves no money.
/// </summary>
internal sealed class Corrections(IReadOnlyList<Participant> participants)
{
    private readonly Dictionary<(Slot Slot, int Participant), Record> _records = [];

    /// <summary>Prices a reading that is being settled, and keeps it. Calls paid before it are included.</summary>
    public Residual Keep(
        Slot slot,
        int participant,
        in Reading reading,
        ReadingSource source,
        PricedPosition position,
        in Rate rate,
        in IslandTerms island)
    {
        var before = _records.GetValueOrDefault((slot, participant));
        position.AddCalls(before.Position);
        return Update(slot, participant, new(reading, source, Energy.Zero, before.HasCalled, position, rate, island));
    }

    /// <summary>Has a buyer's reading kept when it comes, so that its calls can be paid whatever it says.</summary>
    public void NoteCall(Slot slot, int buyer) =>
        _records[(slot, buyer)] = _records.GetValueOrDefault((slot, buyer)) with { HasCalled = true };

    public bool HasCalled(Slot slot, int participant) =>
        _records.Count > 0 && _records.GetValueOrDefault((slot, participant)).HasCalled;

    /// <summary>The reading that a slot is billed on, if it was kept.</summary>
    public (Reading Reading, ReadingSource Source) ReadingOf(Slot slot, int participant) =>
        _records.GetValueOrDefault((slot, participant)) is var record ? (record.Reading, record.Source) : default;

    /// <returns>The change to the bill; null if the kept reading may not be replaced by one from this source.</returns>
    public Residual? Replace(Slot slot, int participant, in Reading reading, ReadingSource source)
    {
        var record = _records.GetValueOrDefault((slot, participant));
        var isBetter = source > record.Source || (source == ReadingSource.Operator && record.Source == source);
        if (record.Source == ReadingSource.None || !isBetter)
        {
            return null;
        }

        var change = Update(slot, participant, record with { Reading = reading, Source = source });

        // What is final, and has nothing to do with reserve, would not have been kept had it come first.
        var hasReserve = reading.Reserve != Energy.Zero || record.Position.Reserve != Energy.Zero || record.HasCalled;
        if (source == ReadingSource.Meter && !hasReserve)
        {
            _records.Remove((slot, participant));
        }

        return change;
    }

    /// <summary>Makes a trade of as much of a call as its provider's reading shows and its buyer can pay for.</summary>
    /// <param name="slot">The slot of the call.</param>
    /// <param name="call">What has not been paid of it.</param>
    /// <param name="ofBuyer">Null if the buyer has been settled for that slot, or never will be.</param>
    /// <param name="funds">What the buyer can spend.</param>
    public ReservePayment Answer(Slot slot, ReserveCall call, OpenBill? ofBuyer, Money funds)
    {
        var provider = _records.GetValueOrDefault((slot, call.Provider));
        var buyer = _records.GetValueOrDefault((slot, call.Buyer));
        if (ofBuyer is { } open)
        {
            buyer = buyer with { Rate = open.Rate ?? provider.Rate, Island = open.Island };
        }
        else if (buyer.Source == ReadingSource.None)
        {
            // Its reading was not kept, so nothing is known of its trades any more.
            return default;
        }

        var heldByBuyer = (ofBuyer?.Traded ?? buyer.Position.Net) + buyer.Position.Reserve;
        call = call with { Energy = -WithinLimit(call.Buyer, heldByBuyer, -Answerable(call, provider)) };
        if (CostOf(call, buyer) is var cost && cost > funds)
        {
            var affordable = funds > Money.Zero
                ? call.Energy.WattHours * funds.Billionths / Money.Max(cost, PriceOf(call)).Billionths
                : 0;
            call = call with { Energy = new Energy((long)affordable) };
        }

        if (call.Energy == Energy.Zero || CostOf(call, buyer) > funds)
        {
            return default;
        }

        var ofProvider = Update(slot, call.Provider, ProviderAfter(provider, call, buyer));
        return new ReservePayment(
            call.Energy, PriceOf(call), Update(slot, call.Buyer, BuyerAfter(buyer, call)), ofProvider);
    }

    public void Clear() => _records.Clear();

    private static Money PriceOf(in ReserveCall call) => Energy.Abs(call.Energy) * call.Price;

    /// <summary>The buyer has been billed for the energy as a residual, and gets that back.</summary>
    private static Money CostOf(in ReserveCall call, in Record buyer) =>
        PriceOf(call) + (BuyerAfter(buyer, call).Charge - buyer.Charge).Paid;

    private static Record BuyerAfter(in Record buyer, in ReserveCall call)
    {
        var position = buyer.Position;
        position.Reserve -= call.Energy;
        position.NotePrice(-call.Energy, -call.Energy * ValueOf(call, buyer), buyer.Rate);
        return buyer with { Position = position };
    }

    /// <summary>The energy is valued at no more than the buyer would get for it unused. The rest is a fee.</summary>
    private static Price ValueOf(in ReserveCall call, in Record buyer)
    {
        var unused = IslandBilling.ResidualPrice(call.Energy, buyer.Rate, buyer.Island);
        return call.Energy < Energy.Zero ? Price.Min(call.Price, unused) : Price.Max(-call.Price, unused);
    }

    private static Record ProviderAfter(in Record provider, in ReserveCall call, in Record buyer)
    {
        var position = provider.Position;
        position.Reserve += call.Energy;
        position.NotePrice(call.Energy, call.Energy * ValueOf(call, buyer), provider.Rate);
        return provider with { Position = position, Answered = provider.Answered + call.Energy };
    }

    private Energy Answerable(in ReserveCall call, in Record provider)
    {
        if (provider.Source != ReadingSource.Meter)
        {
            return Energy.Zero;
        }

        var unpaid = Energy.UpTo(provider.Reading.Reserve - provider.Answered, provider.Reading.Reserve);
        var held = provider.Position.Net + provider.Position.Reserve;
        return WithinLimit(call.Provider, held, Energy.UpTo(call.Energy, unpaid));
    }

    private Energy WithinLimit(int participant, Energy held, Energy energy)
    {
        var limit = participants[participant].ConnectionLimit;
        return Energy.Clamp(energy, Energy.Min(-limit - held, Energy.Zero), Energy.Max(limit - held, Energy.Zero));
    }

    /// <summary>Stores a record, and gives what it costs beyond the one that it replaces.</summary>
    private Residual Update(Slot slot, int participant, in Record record)
    {
        var before = _records.GetValueOrDefault((slot, participant)).Charge;
        _records[(slot, participant)] = record;
        return record.Charge - before;
    }

    /// <summary>A call's buyer whose reading is still to come has a record of its calls alone.</summary>
    private readonly record struct Record(
        Reading Reading,
        ReadingSource Source,
        Energy Answered,
        bool HasCalled,
        PricedPosition Position,
        Rate Rate,
        IslandTerms Island)
    {
        public Residual Charge => Billing.Charge(Reading, Position, Rate, Island);
    }
}
