using Exchange.Rules;
using Exchange.Simulator.PowerFlow;
using Exchange.Simulator.Results;

namespace Exchange.Simulator.Faults;

/// <summary>Solves the feeder under each slot's readings, and keeps the worst of every bus and line.</summary>
internal sealed class FeederMonitor(FeederSettings settings)
{
    private readonly Feeder _feeder = settings.Feeder;
    private readonly RadialSolver _solver = new(settings.Feeder, settings.SlackVoltage);
    private readonly double[] _kilowatts = new double[settings.Feeder.Buses.Count];
    private readonly double[] _kilovars = new double[settings.Feeder.Buses.Count];
    private readonly double _reactiveShare = Math.Sqrt((1 / (settings.PowerFactor * settings.PowerFactor)) - 1);

    public FeederLog Log { get; set; } = FeederLog.Empty(settings.Feeder.Buses.Count);

    /// <exception cref="BadInputException">The feeder cannot carry the slot's load.</exception>
    public FeederFigures Solve(SlotRecord record)
    {
        var hours = record.Setup.Rules.SlotSeconds / 3600.0;
        PlaceLoads(record, hours);
        try
        {
            _solver.Solve(_kilowatts, _kilovars);
        }
        catch (BadInputException error)
        {
            var cause = $"{error.Cause} That is in the slot at {Summary.Time(record.Start)}.";
            throw new BadInputException(cause, error.Remedy, error.File, error.Line);
        }

        var (slot, violations) = (record.Sheet.Slot, 0);
        double? heaviest = null;
        for (var bus = 0; bus < _kilowatts.Length; bus++)
        {
            var voltage = _solver.Voltage(bus);
            violations += Log.Sags[bus].Note(-voltage, -settings.LowestVoltage, slot);
            violations += Log.Swells[bus].Note(voltage, settings.HighestVoltage, slot);
            if (_solver.Loading(bus) is { } loading)
            {
                violations += Log.Loadings[bus].Note(loading, 1, slot);
                heaviest = Math.Max(heaviest ?? 0, loading);
            }
        }

        Log.LossKilowattHours += _solver.LossKilowatts * hours;
        Log.SlotsInViolation += Math.Sign(violations);
        var (lowest, highest) = (_solver.Voltage(_solver.LowestBus), _solver.Voltage(_solver.HighestBus));
        return new FeederFigures(lowest, highest, heaviest, _solver.LossKilowatts, violations);
    }

    /// <summary>Null before any slot has been solved.</summary>
    public FeederSummary? Summarise()
    {
        if (Worst(Log.Sags) is not { } lowest || Worst(Log.Swells) is not { } highest)
        {
            return null;
        }

        var heaviest = Worst(Log.Loadings);
        return new FeederSummary(
            Math.Round(Log.LossKilowattHours, 3),
            lowest.Value,
            BusName(lowest.Bus),
            highest.Value,
            BusName(highest.Bus),
            heaviest?.Value,
            heaviest is { } line ? LineName(line.Bus) : null,
            Log.SlotsInViolation,
            [
                .. Violations("under-voltage", Log.Sags, BusName),
                .. Violations("over-voltage", Log.Swells, BusName),
                .. Violations("overload", Log.Loadings, LineName),
            ]);
    }

    private static (int Bus, double Value)? Worst(FeederLog.Strain[] strains)
    {
        var (bus, strain) = strains.Index().MaxBy(pair => pair.Item.Worst);
        return strain.Worst is null ? null : (bus, strain.Size());
    }

    private IEnumerable<FeederViolation> Violations(string kind, FeederLog.Strain[] strains, Func<int, string> name) =>
        strains.Index().Where(pair => pair.Item.Slots > 0).Select(pair => new FeederViolation(
            kind,
            name(pair.Index),
            pair.Item.Slots,
            pair.Item.Size(),
            Summary.Time(settings.BusLoads.Calendar.StartOf(pair.Item.First))));

    private string BusName(int bus) => _feeder.Buses[bus].Name;

    private string LineName(int bus) => _feeder.LineTo(bus)!.Name;

    private void PlaceLoads(SlotRecord record, double hours)
    {
        var factor = settings.BusLoads[record.Sheet.Slot];
        for (var bus = 0; bus < _kilowatts.Length; bus++)
        {
            _kilowatts[bus] = _feeder.Buses[bus].Kilowatts * factor;
            _kilovars[bus] = _feeder.Buses[bus].Kilovars * factor;
        }

        for (var i = 0; i < settings.Buses.Count; i++)
        {
            if (record.Electric[i])
            {
                var served = record.Sites[i].Load - record.Sites[i].Unserved;
                _kilowatts[settings.Buses[i]] += record.Sheet.Readings[i].Net.WattHours / 1000.0 / hours;
                _kilovars[settings.Buses[i]] += served.WattHours / 1000.0 / hours * _reactiveShare;
            }
        }
    }
}
