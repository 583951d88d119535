using Exchange.Rules;

namespace Exchange.Simulator.Report;

/// <summary>One zone's price, and the flow on its link, within one interval.</summary>
internal struct ZoneInterval
{
    private double _prices;
    private int _pricedSlots;
    private Energy _up;
    private Energy _down;

    public void Add(in ZoneResult result)
    {
        _up += Energy.Max(result.Flow, Energy.Zero);
        _down += Energy.Max(-result.Flow, Energy.Zero);
        if (result.Price is { } price)
        {
            _prices += price.Millionths;
            _pricedSlots++;
        }
    }

    public readonly void WriteTo(History history, int zone)
    {
        history.Set(Measure.SentUp, zone, _up.WattHours);
        history.Set(Measure.SentDown, zone, _down.WattHours);
        if (_pricedSlots > 0)
        {
            history.Set(Measure.Price, zone, _prices / _pricedSlots);
            history.Set(Measure.PricedSlots, zone, _pricedSlots);
        }
    }
}
