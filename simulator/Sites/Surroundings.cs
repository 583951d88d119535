using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Weather;

namespace Exchange.Simulator.Sites;

/// <summary>
/// The sun, the weather and the clock, worked out once a slot for all sites. Call <see cref="Prepare"/> from one
/// thread; until the next call any number of sites may then read it at once.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Surroundings
{
    private const int ShortestWeatherSeconds = 60;
    private const int ShortestPeriodSeconds = 900;

    /// <summary>A day's window still fits on the 25-hour day.</summary>
    private const int HorizonSeconds = 26 * 3600;

    private readonly Climate _climate;
    private readonly int _slotSeconds;
    private readonly int _stepSeconds;
    private readonly int _cellSeconds;
    private readonly Conditions[] _cells;
    private readonly Conditions[] _periods;
    private readonly Dictionary<Tariff, SlotCosts> _costs = new(ReferenceEqualityComparer.Instance);
    private bool _looksAhead;
    private long _second;

    public Surroundings(Scenario scenario)
    {
        (Scenario, Calendar, _climate) = (scenario, scenario.Calendar, Climate.Of(scenario));
        (_slotSeconds, _stepSeconds) = (Calendar.SlotSeconds, Calendar.StepSeconds);
        _cellSeconds = Math.Min(_slotSeconds, RoundUp(ShortestWeatherSeconds, _stepSeconds));
        _cells = Fresh(RoundUp(_slotSeconds, _cellSeconds) / _cellSeconds);
        PeriodSeconds = RoundUp(ShortestPeriodSeconds, _slotSeconds);
        _periods = Fresh((HorizonSeconds / PeriodSeconds) + 2);
        foreach (var tariff in scenario.Tariffs.Concat(scenario.Tariffs.Select(tariff => tariff.Alone)))
        {
            if (tariff?.Charges is not null)
            {
                _costs[tariff] = new SlotCosts(tariff);
            }
        }
    }

    public Scenario Scenario { get; }

    public Calendar Calendar { get; }

    public Slot Slot { get; private set; }

    /// <summary>The mean outside temperature of the slot, in °C.</summary>
    public double Temperature { get; private set; }

    /// <summary>How finely the horizon is cut: whole slots, and at least a quarter of an hour.</summary>
    internal int PeriodSeconds { get; }

    internal int PeriodCount => _periods.Length;

    public void Prepare(Slot slot)
    {
        (Slot, _second) = (slot, Calendar.SecondOf(slot));
        double excess = 0;
        for (var cell = 0; cell < _cells.Length; cell++)
        {
            var seconds = Math.Min(_cellSeconds, _slotSeconds - (cell * _cellSeconds));
            _climate.Describe(_second + (cell * _cellSeconds), seconds, _cells[cell]);
            excess += (_cells[cell].Temperature - _cells[0].Temperature) * seconds;
        }

        Temperature = _cells[0].Temperature + (excess / _slotSeconds);
        foreach (var (_, costs) in _costs)
        {
            costs.Prepare(slot);
        }

        if (_looksAhead)
        {
            PrepareHorizon();
        }
    }

    /// <summary>Null for a tariff with no charges.</summary>
    internal SlotCosts? CostsOf(Tariff tariff) => _costs.GetValueOrDefault(tariff);

    /// <summary>Has the horizon kept up from now on.</summary>
    internal void LookAhead()
    {
        lock (_periods)
        {
            _looksAhead = true;
            PrepareHorizon();
        }
    }

    /// <summary>The step that begins at a second of the slot, cut short at another.</summary>
    internal Moment StepAt(int from, int until) => _stepSeconds == _slotSeconds
        ? new Moment(_cells[0], _second + from, until - from, _slotSeconds)
        : SpanOf(from, Math.Min(until, from - (from % _stepSeconds) + _stepSeconds));

    /// <summary>Part of the slot as one span, under the conditions at its start.</summary>
    internal Moment SpanOf(int from, int until) =>
        new(_cells[from == 0 ? 0 : from / _cellSeconds], _second + from, until - from, _slotSeconds);

    internal Moment PeriodAt(long number) =>
        new(_periods[number % _periods.Length], number * PeriodSeconds, PeriodSeconds, _slotSeconds);

    internal Moment SeasonOf(long second, int seconds, Conditions conditions)
    {
        _climate.Date(second, seconds, conditions);
        return new Moment(conditions, second, seconds, _slotSeconds);
    }

    private static int RoundUp(int value, int unit) => (value + unit - 1) / unit * unit;

    private static Conditions[] Fresh(int count) => [.. Enumerable.Range(0, count).Select(_ => new Conditions())];

    private void PrepareHorizon()
    {
        var first = _second / PeriodSeconds;
        for (var number = first; number < first + _periods.Length; number++)
        {
            var conditions = _periods[number % _periods.Length];
            if (conditions.Second != number * PeriodSeconds)
            {
                _climate.Describe(number * PeriodSeconds, PeriodSeconds, conditions);
            }
        }
    }
}
