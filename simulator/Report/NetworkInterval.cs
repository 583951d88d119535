using Exchange.Simulator.Results;

namespace Exchange.Simulator.Report;

/// <summary>The community's mean tariff, and the extremes of frequency and feeder, within one interval.</summary>
internal struct NetworkInterval
{
    private int _slots;
    private double _importPrice;
    private double _exportPrice;
    private Extremes? _hertz;
    private Extremes? _hertzWithout;
    private Extremes? _voltage;
    private Extremes? _loading;

    public void Add(SlotRecord record)
    {
        _slots++;
        _importPrice += record.Sheet.Rates[0].Import.Millionths;
        _exportPrice += record.Sheet.Rates[0].Export.Millionths;
        if (record.Frequency is { } frequency)
        {
            _hertz = Widen(_hertz, frequency.Hertz);
            _hertzWithout = Widen(_hertzWithout, frequency.HertzWithout);
        }

        if (record.Feeder is { } feeder)
        {
            _voltage = Widen(Widen(_voltage, feeder.MinVoltage), feeder.MaxVoltage);
            _loading = feeder.MaxLoading is { } loading ? Widen(_loading, loading) : _loading;
        }
    }

    public readonly void WriteTo(History history)
    {
        history.Set(Measure.ImportPrice, 0, _importPrice / _slots);
        history.Set(Measure.ExportPrice, 0, _exportPrice / _slots);
        Write(history, Measure.MinFrequency, _hertz?.Min);
        Write(history, Measure.MaxFrequency, _hertz?.Max);
        Write(history, Measure.MinFrequencyWithout, _hertzWithout?.Min);
        Write(history, Measure.MaxFrequencyWithout, _hertzWithout?.Max);
        Write(history, Measure.MinVoltage, _voltage?.Min);
        Write(history, Measure.MaxVoltage, _voltage?.Max);
        Write(history, Measure.MaxLoading, _loading?.Max);
    }

    private static Extremes Widen(Extremes? soFar, double value) =>
        new(Math.Min(soFar?.Min ?? value, value), Math.Max(soFar?.Max ?? value, value));

    /// <summary>Keeps four decimals; more would only be noise to compress.</summary>
    private static void Write(History history, Measure measure, double? level)
    {
        if (level is { } value)
        {
            history.Set(measure, 0, Math.Round(value, 4) * measure.Scale());
        }
    }

    private readonly record struct Extremes(double Min, double Max);
}
