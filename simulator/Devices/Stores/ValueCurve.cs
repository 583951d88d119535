using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>
/// What each further watt-hour in a store is worth, from empty to full, by dynamic programming over a forecast.
/// The best value of a charge is concave and piecewise linear in it, so it is kept exactly as pieces of falling slope,
/// and one step back is a merge: no grid of states is needed.
/// </summary>
internal sealed class ValueCurve
{
    private const double Negligible = 1e-9;

    /// <summary>The value of charge that would be missing at a deadline: above any price.</summary>
    private const double Indispensable = 1e12;

    private Piece[] _pieces = new Piece[16];
    private int _count;

    // What the rest of the plan earns with an empty store, in watt-hours times a price per kWh.
    private double _worthEmpty;

    /// <summary>From the first watt-hour stored to the last; values are per kWh.</summary>
    public ReadOnlySpan<Piece> Pieces => _pieces.AsSpan(0, _count);

    /// <summary>Starts at the end of the plan, where all the room has one value.</summary>
    public void Reset(double wattHours, double value) =>
        (_pieces[0], _count, _worthEmpty) = (new Piece(wattHours, value), 1, 0);

    /// <summary>Works out the values, at the coming slot's end, for a store that both takes and gives.</summary>
    public void Plan(
        ReadOnlySpan<Prospect> periods, double wattHours, double kilowatts, double efficiency, ImportLimit limit)
    {
        Reset(wattHours, 0);
        for (var at = periods.Length - 1; at > 0; at--)
        {
            StepBack(periods[at], periods[at].Seconds, kilowatts, kilowatts, efficiency, limit);
        }
    }

    /// <summary>What the site earns over the plan with a charge to start from; negative if it pays.</summary>
    public double WorthOf(double stored)
    {
        var worth = _worthEmpty;
        foreach (var (size, value) in Pieces)
        {
            worth += Math.Clamp(stored, 0, size) * value;
            stored -= size;
        }

        return worth / 1000;
    }

    /// <summary>
    /// Works out the values, at the coming slot's end, for a store that only takes and must be full by a second.
    /// </summary>
    public void FillBy(
        long deadline, double wattHours, double kilowatts, double efficiency, ReadOnlySpan<Prospect> periods)
    {
        Reset(wattHours, Indispensable);
        for (var at = periods.Length - 1; at > 0; at--)
        {
            if (periods[at].Second < deadline)
            {
                var seconds = Math.Min(periods[at].End, deadline) - periods[at].Second;
                StepBack(periods[at], seconds, kilowatts, 0, efficiency, ImportLimit.None);
            }
        }
    }

    /// <summary>Moves back to the start of a period.</summary>
    /// <param name="period">Its prices, and the site's net without the store.</param>
    /// <param name="seconds">For how long the store can work in it.</param>
    /// <param name="chargeKw">The most that it can take.</param>
    /// <param name="dischargeKw">The most that it can give.</param>
    /// <param name="efficiency">The share that is left of each way.</param>
    /// <param name="limit">The import above which a kWh costs more.</param>
    public void StepBack(
        in Prospect period, double seconds, double chargeKw, double dischargeKw, double efficiency, ImportLimit limit)
    {
        var (takes, gives, net) =
            (chargeKw * seconds / 3.6, dischargeKw * seconds / 3.6, period.NetKw * period.Seconds / 3.6);
        var (surplus, deficit) = (Math.Clamp(-net, 0, takes), Math.Clamp(net, 0, gives));
        var excess = net - (limit.Kilowatts * period.Seconds / 3.6);
        var (breaks, shaves) = (Math.Clamp(excess + takes, 0, takes), Math.Clamp(excess, 0, gives));
        Insert(surplus * efficiency, period.Export / efficiency);
        Insert((takes - surplus - breaks) * efficiency, period.Import / efficiency);
        Insert(breaks * efficiency, (period.Import + limit.Penalty) / efficiency);
        Insert(shaves / efficiency, (period.Import + limit.Penalty) * efficiency);
        Insert((deficit - shaves) / efficiency, period.Import * efficiency);
        Insert((gives - deficit) / efficiency, period.Export * efficiency);
        _worthEmpty -= ((net + takes) * (net + takes > 0 ? period.Import : period.Export))
            + (Math.Max(excess + takes, 0) * limit.Penalty);

        // The merged curve reaches below empty by a period's charge and above full by a period's discharge.
        TrimFront(takes * efficiency);
        TrimBack(gives / efficiency);
    }

    private void Insert(double size, double value)
    {
        if (size <= Negligible)
        {
            return;
        }

        var at = 0;
        while (at < _count && _pieces[at].Value > value)
        {
            at++;
        }

        if (at < _count && _pieces[at].Value == value)
        {
            _pieces[at] = new Piece(_pieces[at].Size + size, value);
            return;
        }

        if (_count == _pieces.Length)
        {
            Array.Resize(ref _pieces, 2 * _count);
        }

        for (var i = _count++; i > at; i--)
        {
            _pieces[i] = _pieces[i - 1];
        }

        _pieces[at] = new Piece(size, value);
    }

    private void TrimFront(double size)
    {
        var gone = 0;
        for (; gone < _count - 1 && _pieces[gone].Size <= size + Negligible; gone++)
        {
            size -= _pieces[gone].Size;
            _worthEmpty += _pieces[gone].Size * _pieces[gone].Value;
        }

        _worthEmpty += size * _pieces[gone].Value;
        _pieces[gone] = _pieces[gone] with { Size = Math.Max(0, _pieces[gone].Size - size) };
        _count -= gone;
        _pieces.AsSpan(gone, _count).CopyTo(_pieces);
    }

    private void TrimBack(double size)
    {
        for (; _count > 1 && _pieces[_count - 1].Size <= size + Negligible; _count--)
        {
            size -= _pieces[_count - 1].Size;
        }

        _pieces[_count - 1] = _pieces[_count - 1] with { Size = Math.Max(0, _pieces[_count - 1].Size - size) };
    }

    /// <summary>
    /// Bids for the pieces above a charge and offers those below it, as far as a slot's power reaches.
    /// </summary>
    /// <param name="plan">Where to offer.</param>
    /// <param name="device">Whose they are.</param>
    /// <param name="stored">The charge, counted from the curve's start.</param>
    /// <param name="takes">The most that it can take in the slot.</param>
    /// <param name="gives">The most that it can give.</param>
    /// <param name="efficiency">The share that is left of each way.</param>
    public void Offer(Planning plan, Device device, double stored, double takes, double gives, double efficiency)
    {
        var (lowest, highest, from) = (stored - (gives / efficiency), stored + (takes * efficiency), 0.0);
        foreach (var (size, value) in Pieces)
        {
            var until = from + size;
            var (below, above) =
                (Math.Min(until, stored) - Math.Max(from, lowest), Math.Min(until, highest) - Math.Max(from, stored));
            plan.Ask(device, below * efficiency, plan.Nudge(value / efficiency));
            plan.Bid(device, above / efficiency, plan.Nudge(value * efficiency));
            from = until;
        }
    }

    public readonly record struct Piece(double Size, double Value);
}
