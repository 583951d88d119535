using Exchange.Rules;

namespace Exchange.Simulator.PowerFlow;

/// <summary>A bus and its own load, as three-phase totals. Generation is negative.</summary>
public sealed record Bus(string Name, double Kilowatts = 0, double Kilovars = 0)
{
    /// <summary>Where it was written, for messages.</summary>
    public (string File, int Line)? Place { get; init; }
}

/// <summary>A line between two buses, with its impedance in ohms a phase and, if known, its rating in kVA.</summary>
public sealed record FeederLine(string From, string To, double Resistance, double Reactance, double? RatingKva = null)
{
    /// <summary>Where it was written, for messages.</summary>
    public (string File, int Line)? Place { get; init; }

    public string Name => $"{From}-{To}";
}

/// <summary>
/// A balanced radial network at one voltage. It never changes, so solvers on many threads can share it.
/// </summary>
public sealed class Feeder
{
    private readonly Dictionary<string, int> _indices = new(StringComparer.OrdinalIgnoreCase);
    private readonly int[] _parents;
    private readonly FeederLine?[] _feeds;

    /// <param name="buses">The buses. Their positions are the indices used everywhere else.</param>
    /// <param name="lines">The lines, written in either direction.</param>
    /// <param name="kilovolts">The nominal voltage, line to line.</param>
    /// <param name="slack">The bus that the grid holds at a fixed voltage; by default the first.</param>
    /// <exception cref="BadInputException">The lines do not join the buses in one tree.</exception>
    public Feeder(IReadOnlyList<Bus> buses, IReadOnlyList<FeederLine> lines, double kilovolts, string? slack = null)
    {
        if (kilovolts is not (>= 0.01 and <= 2000))
        {
            throw new BadInputException(
                $"{kilovolts} kV is not a feeder's voltage.",
                "Give it line to line in kV, from 0.01 to 2000, such as 0.4.");
        }

        (Buses, Kilovolts) = (buses, kilovolts);
        foreach (var bus in buses)
        {
            if (!_indices.TryAdd(bus.Name, _indices.Count))
            {
                throw Fault($"Bus '{bus.Name}' is listed twice.", "Add its loads up in one row.", bus.Place);
            }
        }

        Slack = buses.Count == 0 ? throw new BadInputException("The feeder has no buses.", "List them in buses.csv.")
            : slack is null ? 0
            : IndexOf(slack)
                ?? throw new BadInputException($"There is no bus '{slack}' to be the slack.", "Name one of buses.csv.");
        (_parents, _feeds) = (new int[buses.Count], new FeederLine?[buses.Count]);
        Outwards = Grow(lines);
    }

    public IReadOnlyList<Bus> Buses { get; }

    public double Kilovolts { get; }

    public int Slack { get; }

    /// <summary>Every bus after its parent, from the slack.</summary>
    internal int[] Outwards { get; }

    /// <summary>Reads <c>buses.csv</c> and <c>lines.csv</c> from a folder.</summary>
    public static Feeder Read(string folder, double kilovolts, string? slack = null) =>
        FeederFiles.Read(folder, kilovolts, slack);

    public int? IndexOf(string bus) => _indices.TryGetValue(bus, out var index) ? index : null;

    /// <summary>The next bus towards the slack; null at the slack.</summary>
    public int? ParentOf(int bus) => bus == Slack ? null : _parents[bus];

    /// <summary>The line from a bus's parent; null at the slack.</summary>
    public FeederLine? LineTo(int bus) => _feeds[bus];

    private static BadInputException Fault(string cause, string remedy, (string File, int Line)? place) =>
        new(cause, remedy, place?.File, place?.Line);

    private int[] Grow(IReadOnlyList<FeederLine> lines)
    {
        // Joining groups in the file's order blames the line that closes a loop, which is usually the tie.
        var groups = Enumerable.Range(0, Buses.Count).ToArray();
        int Group(int bus)
        {
            while (groups[bus] != bus)
            {
                groups[bus] = groups[groups[bus]];
                bus = groups[bus];
            }

            return bus;
        }

        var neighbours = Array.ConvertAll(groups, _ => new List<(int Bus, FeederLine Line)>());
        foreach (var line in lines)
        {
            int End(string name) => IndexOf(name)
                ?? throw Fault(
                    $"Line {line.Name} ends at bus '{name}', which is not listed.", "Add it to buses.csv.", line.Place);
            var (from, to) = (End(line.From), End(line.To));
            if (Group(from) == Group(to))
            {
                throw Fault(
                    $"The feeder is meshed: line {line.Name} closes a loop, since buses '{line.From}' and '{line.To}' "
                        + "are already joined.",
                    "Remove a line of the loop, or give it the status 'open'.",
                    line.Place);
            }

            groups[Group(from)] = Group(to);
            neighbours[from].Add((to, line));
            neighbours[to].Add((from, line));
        }

        if (Buses.Where((_, index) => Group(index) != Group(Slack)).ToList() is [var stranded, ..] all)
        {
            throw Fault(
                $"The feeder is disconnected: no line leads from the slack '{Buses[Slack].Name}' to bus "
                    + $"'{stranded.Name}'"
                + (all.Count > 1 ? $" and {all.Count - 1} more." : "."),
                "Add the missing line.",
                stranded.Place);
        }

        var order = new List<int> { Slack };
        for (var next = 0; next < order.Count; next++)
        {
            foreach (var (bus, line) in neighbours[order[next]]
                .Where(way => way.Bus != Slack && _feeds[way.Bus] is null))
            {
                (_parents[bus], _feeds[bus]) = (order[next], line);
                order.Add(bus);
            }
        }

        return [.. order];
    }
}
