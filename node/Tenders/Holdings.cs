using Exchange.Node.Sites;
using Exchange.Rules;

namespace Exchange.Node.Tenders;

/// <summary>
/// A node's forecast, and what it has signed against it, by slot from the open one. An option counts in full.
/// </summary>
internal sealed class Holdings
{
    private readonly int _owner;
    private readonly Slot _first;
    private readonly IReadOnlyList<Expectation> _forecast;
    private readonly Energy[] _positions;
    private readonly List<Agreement> _agreements = [];

    public Holdings(int owner, Slot first, IReadOnlyList<Expectation> forecast, IEnumerable<Agreement> agreements)
    {
        (_owner, _first, _forecast, _positions) = (owner, first, forecast, new Energy[forecast.Count]);
        foreach (var terms in agreements)
        {
            Add(terms);
        }
    }

    /// <summary>How many slots the forecast covers.</summary>
    public int Slots => _positions.Length;

    public IReadOnlyList<Agreement> Agreements => _agreements;

    public Expectation this[int slot] => _forecast[slot];

    public void Add(Agreement terms)
    {
        _agreements.Add(terms);
        Count(terms, sign: 1);
    }

    /// <summary>Takes back the same object that was added.</summary>
    public void Remove(Agreement terms)
    {
        _agreements.Remove(terms);
        Count(terms, sign: -1);
    }

    /// <summary>What it has sold, less what it has bought.</summary>
    public Energy Committed(int slot) => -_positions[slot];

    /// <summary>What it expects to lack after its agreements; negative if it will have too much.</summary>
    public Energy Open(int slot) => _forecast[slot].Net - _positions[slot];

    /// <summary>What it must still buy to cover a share of its demand.</summary>
    public Energy Need(int slot, decimal share) =>
        Uncovered(_forecast[slot].Net, share, covered: _positions[slot]);

    /// <summary>What it must still sell to cover a share of its surplus.</summary>
    public Energy Surplus(int slot, decimal share) =>
        Uncovered(-_forecast[slot].Net, share, covered: -_positions[slot]);

    /// <summary>A value for each of the first slots, as far as the forecast goes.</summary>
    public T[] Each<T>(int slots, Func<int, T> value) => [.. Enumerable.Range(0, Math.Min(slots, Slots)).Select(value)];

    private static Energy Uncovered(Energy whole, decimal share, Energy covered)
    {
        var target = new Energy((long)(whole.WattHours * share));
        return Energy.Max(Energy.Zero, Energy.Min(target, target - covered));
    }

    private void Count(Agreement terms, int sign)
    {
        for (var slot = 0; slot < Slots; slot++)
        {
            var energy = new Energy(sign * terms.EnergyIn(_first + slot).WattHours);
            _positions[slot] += terms.Buyer == _owner ? energy : -energy;
        }
    }
}
