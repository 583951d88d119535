using Exchange.Rules;
using Exchange.Simulator.PowerFlow;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Faults;

/// <summary>The scenario's <c>feeder</c>: the wires under the participants, and the bus that each sits on.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record FeederSettings
{
    private static readonly Kind<double> s_perUnit = Kind.Number(0.5, 1.5);

    private static readonly Key<string> s_folder = Key.Required(
        "folder",
        Kind.Text.Select((path, setting) => setting.Context.Resolve(setting, path)),
        "The folder that holds buses.csv and lines.csv.");

    private static readonly Key<double> s_kv = Key.Required(
        "kv", Kind.Number(0.01, 2000), "The nominal voltage, line to line.");

    private static readonly Key<string> s_slack = Key.Optional(
        "slack", Kind.Text, "The bus that the grid feeds. Default: the first.");

    private static readonly Key<double> s_slackVoltage = Key.Default("slack_pu", s_perUnit, 1, "The voltage there.");

    private static readonly Key<double> s_lowest = Key.Default("min_pu", s_perUnit, 0.9, "Any lower is a violation.");

    private static readonly Key<double> s_highest = Key.Default("max_pu", s_perUnit, 1.1, "Any higher is a violation.");

    private static readonly Key<double> s_powerFactor = Key.Default(
        "power_factor", Kind.Number(0.5, 1), 0.95, "That of the participants' load.");

    private static readonly Key<Series> s_busLoads = Key.Default(
        "bus_loads", Kind.Series(Quantity.Plain, 0, 100), 1, "Multiplies the loads in buses.csv; 0 leaves them out.");

    private static readonly Key<bool> s_linkLimits = Key.Default(
        "link_limits", Kind.Flag, false, "Limits each zone's link to the rating of the lines that feed it.");

    /// <summary>A key of each participant.</summary>
    public static Key<IReadOnlyList<string>> Bus { get; } = Key.Optional(
        "bus",
        Kind.Either(text: Kind.Text.Select<IReadOnlyList<string>>(bus => [bus]), list: Kind.List(Kind.Text))
            .Select(CheckBuses),
        "Its bus on the feeder, or a list that is dealt out to its copies in turn. Default: the slack.");

    public static Key<FeederSettings> Section { get; } = Key.Optional(
        "feeder",
        Kind.Map(
            [s_folder, s_kv, s_slack, s_slackVoltage, s_lowest, s_highest, s_powerFactor, s_busLoads, s_linkLimits],
            Read),
        "A radial feeder whose voltages, loading and losses are solved for each slot.");

    public required Feeder Feeder { get; init; }

    public required double SlackVoltage { get; init; }

    public required double LowestVoltage { get; init; }

    public required double HighestVoltage { get; init; }

    public required double PowerFactor { get; init; }

    public required Series BusLoads { get; init; }

    /// <summary>Each participant's bus.</summary>
    public required IReadOnlyList<int> Buses { get; init; }

    /// <summary>By zone: what the lines that feed it can carry in a slot.</summary>
    public required IReadOnlyList<Energy> LinkLimits { get; init; }

    private static IReadOnlyList<string> CheckBuses(IReadOnlyList<string> buses, Setting setting) =>
        buses.Count == 0 ? throw setting.Error("The list is empty.", "Name a bus of the feeder.")
        : setting.Context.Root.Has(Section) ? buses
        : throw setting.Error("There is no feeder for it to be on.", "Add 'feeder' with its 'folder' and 'kv'.");

    private static FeederSettings Read(Settings settings)
    {
        if (settings.Get(s_lowest) >= settings.Get(s_highest))
        {
            throw settings.Error(s_lowest, "It must lie below 'max_pu'.");
        }

        var feeder = ReadFeeder(settings);
        var buses = Seat(feeder, settings.Context.Participants);
        var zones = Enumerable.Range(0, settings.Context.Zones.Count);
        return new FeederSettings
        {
            Feeder = feeder,
            SlackVoltage = settings.Get(s_slackVoltage),
            LowestVoltage = settings.Get(s_lowest),
            HighestVoltage = settings.Get(s_highest),
            PowerFactor = settings.Get(s_powerFactor),
            BusLoads = settings.Get(s_busLoads),
            Buses = buses,
            LinkLimits = [.. zones.Select(zone => LimitOf(zone, feeder, buses, settings))],
        };
    }

    private static Feeder ReadFeeder(Settings settings)
    {
        if (!Directory.Exists(settings.Get(s_folder)))
        {
            throw settings.Error(
                s_folder, $"There is no folder '{settings.Get(s_folder)}'.", "Paths are relative to the scenario.");
        }

        try
        {
            return Feeder.Read(settings.Get(s_folder), settings.Get(s_kv), settings.Find(s_slack));
        }
        catch (BadInputException error) when (error.File is null)
        {
            throw settings.Error(error.Cause, error.Remedy);
        }
    }

    private static int[] Seat(Feeder feeder, IReadOnlyList<ParticipantSettings> participants)
    {
        Dictionary<Settings, int> dealt = [];
        return [.. participants.Select(participant =>
        {
            var entry = participant.Settings;
            if (entry.Find(Bus) is not { } names)
            {
                return feeder.Slack;
            }

            var copy = dealt[entry] = dealt.GetValueOrDefault(entry, -1) + 1;
            var name = names[copy % names.Count];
            return feeder.IndexOf(name) ?? throw entry.Error(
                Bus, $"The feeder has no bus '{name}'.", Spelling.Suggest(name, feeder.Buses.Select(bus => bus.Name)));
        })];
    }

    /// <summary>The lowest rating among the lines that feed everyone in and below a zone, and nobody else.</summary>
    private static Energy LimitOf(int zone, Feeder feeder, int[] buses, Settings settings)
    {
        var context = settings.Context;
        if (!settings.Get(s_linkLimits) || context.Zones[zone].Parent == Zone.NoParent)
        {
            return Link.NoLimit;
        }

        bool IsInside(int at) => at == zone || (at > zone && IsInside(context.Zones[at].Parent));
        var (inside, outside) = (new int[feeder.Buses.Count], new int[feeder.Buses.Count]);
        foreach (var seat in context.Participants.CountBy(member => (Bus: buses[member.Number], member.Zone)))
        {
            var side = IsInside(seat.Key.Zone) ? inside : outside;
            for (int? bus = seat.Key.Bus; bus is { } at; bus = feeder.ParentOf(at))
            {
                side[at] += seat.Value;
            }
        }

        var rating = Enumerable.Range(0, inside.Length)
            .Where(bus => inside[bus] > 0 && inside[bus] == inside[feeder.Slack] && outside[bus] == 0)
            .Min(bus => feeder.LineTo(bus)?.RatingKva);
        if (rating is null)
        {
            settings.At(s_linkLimits).Warn(
                $"No rated line feeds zone '{context.Zones[zone].Name}' alone, so it gets no limit.");
        }

        return rating is { } kilowatts ? context.Calendar.EnergyOf(kilowatts) : Link.NoLimit;
    }
}
