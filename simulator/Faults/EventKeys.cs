using Exchange.Rules;
using Exchange.Simulator.Frequency;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using NodaTime;

namespace Exchange.Simulator.Faults;

/// <summary>The scenario's <c>events</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class EventKeys
{
    private static readonly Kind<long> s_length = Kind.Duration.Select((length, setting) =>
        length > Duration.Zero ? (long)length.TotalSeconds : throw setting.Expected("a duration above zero"));

    private static readonly Kind<long> s_second =
        Kind.At.Select((at, setting) => setting.Context.Calendar.SecondOf(at));

    private static readonly Key<long> s_at = Key.Optional(
        "at", s_second, "When it begins: an offset from the start, or a local date and time. Default: at once.");

    private static readonly Key<long> s_for = Key.Optional("for", s_length, "How long it lasts. Default: for good.");

    private static readonly Key<long> s_every = Key.Optional("every", s_length, "Repeats it, from start to start.");

    private static readonly Key<long> s_until = Key.Optional("until", s_second, "When it stops repeating.");

    private static readonly Key<bool> s_random = Key.Default(
        "random", Kind.Flag, false, "Draws the times from the seed, with 'every' and 'for' as their means.");

    private static readonly Key<int> s_zone = Key.Optional(
        "zone", Kind.Zone, "The zone whose link to its parent is cut. Default: the root, which loses the grid.");

    private static readonly Key<int> s_participant = Key.Required("participant", Kind.Participant, "Whom it befalls.");

    private static readonly Key<string> s_device = Key.Required("device", Kind.Name, "The name of the device.");

    private static readonly Key<Series> s_kw = Key.Required(
        "kw", ImbalanceFile.OrSeries, "Generation less load on the wider grid; negative is lost generation.");

    private static readonly Key<string> s_key = Key.Required("key", Kind.Text, "A path, such as tariff.import.");

    private static readonly Key<Setting> s_value = Key.Required("value", Kind.Any, "Its new value.");

    private static readonly Kind<Event> s_event = Kind.Tagged(
        "type",
        Sort("outage", "Cuts a zone off.", [s_zone], (s, when) => new Outage(when, s.Get(s_zone, 0))),
        Sort("emergency", "Serves a participant with a tier before price.", [s_participant], ReadEmergency),
        Sort("imbalance", "Moves the grid's frequency.", [s_kw], ReadImbalance),
        Sort("failure", "Stops a device.", [s_participant, s_device], ReadFailure),
        Sort("crash", "Kills a node.", [s_participant], (s, when) => new Crash(when, s.Get(s_participant))),
        Sort("set", "Changes a scenario key.", [s_key, s_value], ReadChange));

    public static Key<IReadOnlyList<Event>> Events { get; } = Key.Default(
        "events", Kind.List(s_event.Select(WarnIfOutside)), "[]", "Outages, emergencies and other things that happen.");

    /// <summary>Reads one event, written as in a scenario, for a run that is under way.</summary>
    /// <param name="yaml">Such as <c>{type: outage, zone: hill, for: 2h}</c>.</param>
    /// <param name="scenario">Gives the names and the calendar.</param>
    public static Event Parse(string yaml, Scenario scenario)
    {
        // On a command line the braces are easily left out, or the dash of a scenario's list left in.
        var text = yaml.Trim();
        text = text.Contains('\n') ? yaml : text.TrimStart('-', ' ') switch
        {
            ['{', ..] and var map => map,
            var word when !word.Contains(':') => $"{{type: {word}}}",
            var pairs => $"{{{pairs}}}",
        };
        return scenario.Read(s_event, text, "the event");
    }

    private static Variant<Event> Sort(
        string name, string description, Key[] keys, Func<Settings, Timing, Event> build) =>
        new(name, description, [.. keys, s_at, s_for, s_every, s_until, s_random], s => build(s, ReadTiming(s)));

    private static Timing ReadTiming(Settings settings)
    {
        var (length, every) = (settings.Get(s_for, Timing.Never), settings.Find(s_every));
        if (every is null && settings.Get(s_random))
        {
            throw settings.Error(
                s_random, "A random event needs a rate.", "Add 'every', the mean time between starts.");
        }

        if (every is null && settings.Has(s_until))
        {
            throw settings.Error(s_until, "'until' ends a repetition.", "Add 'every', or give the length with 'for'.");
        }

        return every <= length
            ? throw settings.Error(s_every, "It would begin again before it ends.", "Give a shorter 'for'.")
            : new Timing(
                settings.Find(s_at), length, every, settings.Get(s_until, Timing.Never), settings.Get(s_random));
    }

    private static Event WarnIfOutside(Event happening, Setting setting)
    {
        if (happening.Timing is { At: { } at } timing
            && (at >= setting.Context.Calendar.Seconds || (timing.Every is null && at + timing.Length <= 0)))
        {
            setting.Warn("The event lies outside the scenario's period.");
        }

        return happening;
    }

    private static Emergency ReadEmergency(Settings settings, Timing when)
    {
        var participant = settings.Context.Participants[settings.Get(s_participant)];
        return ParticipantKeys.Register(participant).Tier > 0
            ? new Emergency(when, participant.Number)
            : throw settings.Error(
                s_participant,
                $"'{participant.Name}' may not declare an emergency.",
                $"Give it a 'tier' from 1 to {Participant.LowestTier}.");
    }

    private static Imbalance ReadImbalance(Settings settings, Timing when) =>
        settings.Get(s_kw) is ImbalanceFile file && !settings.Has(s_at) && !settings.Has(s_for)
            ? new Imbalance(new Timing(file.First, file.End - file.First), file)
            : new Imbalance(when, settings.Get(s_kw));

    private static Failure ReadFailure(Settings settings, Timing when)
    {
        var participant = settings.Context.Participants[settings.Get(s_participant)];
        var (device, devices) = (settings.Get(s_device), SiteKeys.DeviceNames(participant));
        return devices.Contains(device)
            ? new Failure(when, participant.Number, device)
            : throw settings.Error(
                s_device, $"'{participant.Name}' has no device '{device}'.", Spelling.Suggest(device, devices));
    }

    private static Change ReadChange(Settings settings, Timing when) =>
        new(when, new Assignment(settings.Get(s_key), settings.Get(s_value).Value));
}
