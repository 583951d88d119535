using Exchange.Simulator.Files;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>A turbine's power at each wind speed, joined by straight lines. Outside them it stands still.</summary>
internal sealed class PowerCurve(double[] speeds, double[] kilowatts)
{
    private const string Speed = "wind speed|speed|wind|windspeed|wind speed ms|speed ms|ms|v";
    private const string Power = "power|kw|power kw|output|p";
    private const double TopSpeed = 120;

    /// <summary>A file, or a map from m/s to kW.</summary>
    public static Kind<PowerCurve> Given { get; } = Kind.Either(
        text: Kind.File.Select((path, setting) => Of(Read(path), setting)),
        map: Kind.Pairs(
            Kind.Number(0, TopSpeed), Kind.Number(-ScenarioLimits.Kilowatts, ScenarioLimits.Kilowatts)).Select(Of));

    public double PeakKw { get; } = kilowatts.Max();

    /// <summary>Power that rises with the cube of the speed to 1 kW.</summary>
    public static PowerCurve Cubic(double cutIn, double rated, double cutOut)
    {
        const int Points = 40;
        double[] rising = [.. Enumerable.Range(0, Points + 1).Select(i => cutIn + ((rated - cutIn) * i / Points))];
        var (low, high) = (Math.Pow(cutIn, 3), Math.Pow(rated, 3));
        return new([.. rising, cutOut], [.. rising.Select(speed => (Math.Pow(speed, 3) - low) / (high - low)), 1]);
    }

    public double At(double speed)
    {
        var found = Array.BinarySearch(speeds, speed);
        if (found >= 0)
        {
            return kilowatts[found];
        }

        var next = ~found;
        return next == 0 || next == speeds.Length
            ? 0
            : double.Lerp(
                kilowatts[next - 1], kilowatts[next], (speed - speeds[next - 1]) / (speeds[next] - speeds[next - 1]));
    }

    private static PowerCurve Of(IReadOnlyList<(double Speed, double Kw)> points, Setting setting)
    {
        var sorted = points.Distinct().OrderBy(point => point.Speed).ToArray();
        if (sorted.CountBy(point => point.Speed).FirstOrDefault(count => count.Value > 1) is { Value: > 1 } twice)
        {
            throw setting.Error($"The curve has two powers at {BasicKind.Show(twice.Key)} m/s.", "Keep one.");
        }

        return sorted.Length >= 2 && sorted.Any(point => point.Kw > 0)
            ? new PowerCurve([.. sorted.Select(point => point.Speed)], [.. sorted.Select(point => point.Kw)])
            : throw setting.Error("The curve needs two points or more, and some power.", "Give m/s and kW for each.");
    }

    private static List<(double, double)> Read(string path)
    {
        var table = Table.Open(path, Speed, Power);
        var perSpeed =
            Factor(table, Speed, ("m/s", 1), ("ms-1", 1), ("km/h", 1 / 3.6), ("mph", 0.44704), ("knots", 0.514444));
        var perPower = Factor(table, Power, ("kw", 1), ("w", 0.001), ("mw", 1000));
        (double, double) Point(TableRow row) =>
            ((double)row.Number(Speed) * perSpeed, (double)row.Number(Power) * perPower);
        return [.. table.Rows.Select(row => Point(row) switch
        {
            ( < 0 or > TopSpeed, _) => throw row.Error("The wind speed is impossible.", $"Give 0 to {TopSpeed} m/s."),
            (_, < -ScenarioLimits.Kilowatts or > ScenarioLimits.Kilowatts) =>
                throw row.Error(
                    "The power is impossible.", $"Give at most {BasicKind.Show(ScenarioLimits.Kilowatts)} kW."),
            var point => point,
        })];
    }

    /// <summary>What the unit in a heading's brackets comes to; with none, the first is meant.</summary>
    private static double Factor(Table table, string column, params (string Name, double Factor)[] units)
    {
        var heading = table.Heading(column)!;
        var parts = heading.Split('(', '[', ')', ']');
        var unit =
            parts.Length > 1 ? parts[1].Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant() : units[0].Name;
        return Array.Find(units, known => known.Name == unit) is { Factor: > 0 } found
            ? found.Factor
            : throw new Rules.BadInputException(
                $"The unit of '{heading}' is unknown.",
                $"Use {string.Join(", ", units.Select(known => known.Name))}.",
                table.Path);
    }
}
