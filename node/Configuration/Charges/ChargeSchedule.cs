using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>One charge over time, as <see cref="Charge"/> has it for a slot.</summary>
internal sealed record ChargeSeries(string Name, Series PerKwh, Series Peers, Price PerKwMonth, bool HasVat)
{
    public bool IsConstant { get; } = PerKwh.Min == PerKwh.Max && Peers.Min == Peers.Max;

    public Charge Over(long from, long until) =>
        new(Name, MeanPrice(PerKwh, from, until), MeanPrice(Peers, from, until), PerKwMonth, HasVat);

    private static Price MeanPrice(Series series, long from, long until) =>
        new((long)Math.Round(series.Mean(from, until) * 1e6, MidpointRounding.AwayFromZero));
}

/// <summary>A tariff's charges, VAT and net metering over time. Seconds count as in its series.</summary>
internal sealed class ChargeSchedule
{
    private readonly ChargeSeries[] _charges;
    private readonly UnitCosts? _constantCosts;

    public ChargeSchedule(IEnumerable<ChargeSeries> charges, VatRate vat, NetMetering netMetering)
    {
        (_charges, Vat, NetMetering) = ([.. charges], vat, netMetering);
        _constantCosts = _charges.All(charge => charge.IsConstant) ? CostsOver(0, 1) : null;
    }

    public bool HasCapacityCharge => _charges.Any(charge => charge.PerKwMonth > Price.Zero);

    public VatRate Vat { get; }

    public NetMetering NetMetering { get; }

    /// <summary>The mean rates over a span. If they equal <paramref name="last"/>, it is given back.</summary>
    public ChargeRates RatesOver(long from, long until, ChargeRates last)
    {
        var isSame = last.Vat == Vat && last.NetMetering == NetMetering && last.Charges.Length == _charges.Length;
        for (var i = 0; isSame && i < _charges.Length; i++)
        {
            isSame = last.Charges[i] == _charges[i].Over(from, until);
        }

        return isSame ? last : NewRates(from, until);
    }

    public UnitCosts CostsOver(long from, long until)
    {
        if (_constantCosts is { } constant)
        {
            return constant;
        }

        var costs = new UnitCosts(Vat, NetMetering != NetMetering.None);
        foreach (var charge in _charges)
        {
            costs.Add(charge.Over(from, until));
        }

        return costs;
    }

    private ChargeRates NewRates(long from, long until) =>
        new(Array.ConvertAll(_charges, charge => charge.Over(from, until)), Vat, NetMetering);
}
