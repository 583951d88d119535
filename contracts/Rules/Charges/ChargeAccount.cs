namespace Exchange.Rules;

/// <summary>What one tariff says of one slot.</summary>
/// <param name="Charges">Its charges. Pass the same object for as long as they stay the same.</param>
/// <param name="Supplier">The supplier's prices.</param>
/// <param name="Standing">The slot's share of the standing charge.</param>
/// <param name="Month">The month in which the slot starts.</param>
internal readonly record struct ChargedSlot(ChargeRates Charges, Rate Supplier, Money Standing, BillingMonth Month);

/// <summary>
/// The rule for charges, VAT and net metering. It takes one meter's slots in order, and at any time gives the bill as
/// if the contract ended there. Sums are exact: only a month's capacity charge, a period's net metering and the whole
/// VAT are rounded, each towards zero to a billionth. The public properties are its stored state, after
/// <see cref="Post"/>.
/// </summary>
internal sealed class ChargeAccount
{
    private const int SecondsPerHour = 3600;

    // Slots at the same rates are only added up, and priced together once the rates change or the bill is read.
    private ChargeRates _rates = ChargeRates.None;
    private bool _hasCapacityCharge;
    private Unposted _unposted;
    private NettingPeriod _netting;
    private BillingMonth _month;

    public List<ChargeLine> Lines { get; set; } = [];

    /// <summary>The VAT on all but the open month's capacity charges, in millionths of a billionth.</summary>
    public Int128 Vat { get; set; }

    public BillingMonth Month { get => _month; set => _month = value; }

    /// <summary>The highest import in that month of a slot with a capacity charge.</summary>
    public Energy Peak { get; set; }

    public NettingPeriod Netting { get => _netting; set => _netting = value; }

    /// <summary>The adjustments of the periods before that one; null if it has never had net metering.</summary>
    public Money? Netted { get; set; }

    public void Add(in Usage usage, in ChargedSlot slot)
    {
        if (!ReferenceEquals(slot.Charges, _rates) || slot.Month.Number != _month.Number)
        {
            Begin(slot);
        }

        var supplied = new TradeSum(usage.FromSupplier, usage.FromSupplier * slot.Supplier.Import);
        _unposted.Slots++;
        _unposted.FromSupplier += supplied.Energy;
        _unposted.FromPeers += usage.FromPeers;
        _unposted.Taxable += supplied.Money + usage.PeersCost + slot.Standing;
        Peak = _hasCapacityCharge ? Energy.Max(Peak, usage.Import) : Peak;
        if (_netting.Kind != NetMetering.None)
        {
            _netting.Imports += supplied;
            _netting.Exports += new TradeSum(usage.ToSupplier, usage.ToSupplier * slot.Supplier.Export);
        }
    }

    public ChargeBill Bill()
    {
        Post();
        return new([.. Lines.Select(line => (line.Name, AmountOf(line)))], VatDue(), Netted + _netting.Adjustment());
    }

    /// <summary>The total of <see cref="Bill"/>, without allocating.</summary>
    public Money Total()
    {
        Post();
        var total = VatDue() + Netted.GetValueOrDefault() + _netting.Adjustment();
        foreach (var line in Lines)
        {
            total += AmountOf(line);
        }

        return total;
    }

    /// <summary>Prices the slots that have only been added up. It changes no result.</summary>
    public void Post()
    {
        var (vat, taxable) = (_rates.Vat.Millionths, _unposted.Taxable);
        foreach (ref readonly var charge in _rates.Charges.AsSpan())
        {
            var line = LineOf(charge.Name);
            var amount = (_unposted.FromSupplier * charge.PerKwh) + (_unposted.FromPeers * charge.Peers);
            var capacity = Math.BigMul(charge.PerKwMonth.Millionths, _unposted.Slots);
            line.Amount += amount;
            line.CapacityRates += capacity;
            if (charge.HasVat)
            {
                taxable += amount;
                line.CapacityVat += capacity * vat;
            }
        }

        Vat += taxable.Billionths * vat;
        _unposted = default;
    }

    private void Begin(in ChargedSlot slot)
    {
        Post();
        _rates = slot.Charges;
        _hasCapacityCharge = Array.Exists(_rates.Charges, static charge => charge.PerKwMonth != Price.Zero);
        if (slot.Month.Number != _month.Number)
        {
            CloseMonth();
            _month = slot.Month;
        }

        var kind = _rates.NetMetering;
        var period = kind == NetMetering.Year ? _month.Year : _month.Number;
        if (kind != _netting.Kind || (kind != NetMetering.None && period != _netting.Number))
        {
            Netted = Netted.GetValueOrDefault() + _netting.Adjustment();
            _netting = new NettingPeriod(kind, period, default, default);
        }
    }

    private void CloseMonth()
    {
        foreach (var line in Lines)
        {
            Vat += OnPeak(line.CapacityVat);
            (line.Amount, line.CapacityRates, line.CapacityVat) = (AmountOf(line), 0, 0);
        }

        Peak = Energy.Zero;
    }

    private Money AmountOf(ChargeLine line) => line.Amount + new Money(OnPeak(line.CapacityRates));

    /// <summary>
    /// Each slot pays its rate on the peak's power for its share of the month. The power is the peak's energy over the
    /// slot's length, and the share is that length over the month's, so the slot's length cancels.
    /// </summary>
    private Int128 OnPeak(Int128 sumOfRates) =>
        sumOfRates == 0 ? 0 : sumOfRates * Peak.WattHours * SecondsPerHour / _month.Seconds;

    /// <summary>Negative prices lower the VAT, but a taxable sum below zero is earnings, which bear none.</summary>
    private Money VatDue()
    {
        var vat = Vat;
        foreach (var line in Lines)
        {
            vat += OnPeak(line.CapacityVat);
        }

        return vat > 0 ? new Money(vat / VatRate.Whole) : Money.Zero;
    }

    private ChargeLine LineOf(string name)
    {
        foreach (var line in Lines)
        {
            if (line.Name == name)
            {
                return line;
            }
        }

        Lines.Add(new ChargeLine(name));
        return Lines[^1];
    }

    private struct Unposted
    {
        public long Slots;
        public Energy FromSupplier;
        public Energy FromPeers;

        /// <summary>The cost of the energy taken, and the standing charge.</summary>
        public Money Taxable;
    }
}

/// <summary>The running sums of one charge.</summary>
internal sealed record ChargeLine(string Name)
{
    /// <summary>All that is due but the open month's capacity charge.</summary>
    public Money Amount { get; set; }

    /// <summary>The sum of the rate per kW over the open month's slots.</summary>
    public Int128 CapacityRates { get; set; }

    /// <summary>The same sum, with each rate times the millionths of VAT on it.</summary>
    public Int128 CapacityVat { get; set; }
}
