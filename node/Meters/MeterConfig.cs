using Exchange.Node.Configuration;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Meters;

/// <summary>The keys of a <c>site</c> whose meter publishes to an MQTT broker.</summary>
internal static class MeterConfig
{
    public const string PasswordVariable = "EXCHANGE_MQTT_PASSWORD";

    private static readonly (string Name, decimal Scale)[] s_energies = [("Wh", 1), ("kWh", 1000), ("Wmin", 1m / 60)];
    private static readonly (string Name, decimal Scale)[] s_powers = [("W", 1), ("kW", 1000)];

    private static readonly Key<string> s_topic = Key.Required(
        "topic", BasicKind.Text.Select(CheckWildcards), "The topic, such as shellypro3em/status/emdata:0.");

    private static readonly Key<PayloadPath> s_path = Key.Optional(
        "path",
        BasicKind.Parsed("names between dots, such as params.emdata:0.total_act", PayloadPath.Parse),
        "Where the number is in a JSON message. Default: the message is the number.");

    private static readonly Key<bool> s_invert =
        Key.Default("invert", BasicKind.Flag, false, "Whether the meter counts export as positive.");

    private static readonly Key<Source> s_import =
        Key.Optional("import", SourceOf(Quantity.Import), "A counter of the energy taken from the network.");

    private static readonly Key<Source> s_export =
        Key.Optional("export", SourceOf(Quantity.Export), "A counter of the energy given to the network.");

    private static readonly Key<Source> s_power =
        Key.Optional("power", SourceOf(Quantity.Power), "In place of counters: the power taken from the network.");

    private static readonly Key<TimeSpan> s_stale = Key.Default(
        "stale", NodeFile.Interval, "2m", "How long a power holds, and how long a slot waits for a silent topic.");

    private static readonly Key<decimal> s_maxKw = Key.Default(
        "max_kw", BasicKind.Exact(0.1m, 1_000_000), 1000, "A power above this is taken for a fault of the meter.");

    private static readonly Key<(string, PayloadTemplate)[]> s_setPoints = Key.Default(
        "setpoints",
        new Kind<(string, PayloadTemplate)[]>(ReadSetPoints, BasicKind.Pairs(BasicKind.Text, BasicKind.Text).Schema),
        "{}",
        $"From each topic to its payload: json, or text with any of {PayloadTemplate.Fields}.");

    private static readonly Key<string> s_availability = Key.Optional(
        "availability", BasicKind.Text.Select(CheckOutgoing), "A topic on which the node says online or offline.");

    private static readonly Key<OpenAdrConfig> s_openAdr =
        Key.Optional("openadr", OpenAdrConfig.Kind, "OpenADR 3 events that shed load or limit power.");

    /// <summary>It is optional here, since <c>exchange node meter</c> signs nothing.</summary>
    public static Key<string> Keystore { get; } = Key.Optional(
        "key", NodeFile.FullPath, "The meter's keystore, such as .exchange/keys/meter.json. A node needs it to start.");

    public static IReadOnlyList<Key> Keys { get; } =
    [
        .. BrokerConfig.Keys, Keystore, s_import, s_export, s_power, s_stale, s_maxKw, s_setPoints, s_availability,
        s_openAdr,
    ];

    /// <summary>Reads the <c>site</c> of a node's file, or a file that holds only a site's keys.</summary>
    public static MeterSettings Load(string file) => NodeFile.Read(file, document =>
    {
        var site = NodeFile.Peek(document, "site") ?? document;
        return (NodeFile.Peek(site, "rpc") ?? NodeFile.Peek(site, "url")) is null
            ? BasicKind.Map(Keys, Read).Read(site)
            : throw new BadInputException("The file names no MQTT meter.", "Give it a 'site' with a 'broker'.", file);
    });

    public static MeterSettings Read(Settings site)
    {
        var settings = new MeterSettings(BrokerConfig.Read(site), ReadSources(site))
        {
            Stale = site.Get(s_stale),
            MaxWatts = 1000 * site.Get(s_maxKw),
            SetPoints = site.Get(s_setPoints),
            Availability = site.Find(s_availability),
        };
        return site.Find(s_openAdr) is var (source, every)
            ? settings with { OpenAdr = source, PollEvery = every }
            : settings;
    }

    private static Source[] ReadSources(Settings site)
    {
        Source[] sources = [.. new[] { s_import, s_export, s_power }.Where(site.Has).Select(site.Get)];
        return sources switch
        {
            [] => throw site.Error("The site has no meter.", "Add 'import' and 'export' for counters, or 'power'."),
            [_, .., { Quantity: Quantity.Power }] => throw site.Error(
                s_power, "Power beside a counter would count the energy twice.", "Keep the counters alone."),
            [var a, var b] when (a.Topic, $"{a.Path}") == (b.Topic, $"{b.Path}") => throw site.Error(
                s_export, "'import' and 'export' name the same number.", "Give each its own topic or path."),
            _ => sources,
        };
    }

    private static Kind<Source> SourceOf(Quantity quantity)
    {
        var isPower = quantity == Quantity.Power;
        var scales = (isPower ? s_powers : s_energies).ToDictionary(StringComparer.OrdinalIgnoreCase);

        // A wrong unit is off by a factor of a thousand, so there is no default, and no guess at what was meant.
        var unit = Key.Required(
            "unit",
            new Kind<decimal>(
                setting => scales.TryGetValue(setting.Text ?? "", out var scale)
                    ? scale
                    : throw setting.Expected($"one of: {string.Join(", ", scales.Keys)}"),
                BasicKind.Choice([.. scales.Keys]).Schema),
            $"The unit of the numbers: {string.Join(" or ", scales.Keys)}.");
        return BasicKind.Map(
            isPower ? [s_topic, s_path, unit, s_invert] : [s_topic, s_path, unit],
            map => new Source(
                quantity,
                map.Get(s_topic),
                map.Get(s_path, PayloadPath.Whole),
                isPower && map.Get(s_invert) ? -map.Get(unit) : map.Get(unit)));
    }

    private static (string, PayloadTemplate)[] ReadSetPoints(Setting topics)
    {
        var template = BasicKind.Parsed($"json, or text with any of {PayloadTemplate.Fields}", PayloadTemplate.Parse);
        return [.. NodeFile.Entries(topics).Select(entry =>
        {
            var payload = topics.Child(entry.Key, entry.Value);
            return payload.Value is YamlMap
                ? throw payload.Error("YAML takes these braces for a map.", "Put the payload in quotes.")
                : (CheckOutgoing(entry.Key, payload), template.Read(payload));
        })];
    }

    private static string CheckWildcards(string topic, Setting setting)
    {
        var levels = topic.Split('/');
        return levels.Any(level => level.Length > 1 && level.AsSpan().ContainsAny('+', '#'))
            || levels.SkipLast(1).Contains("#")
            ? throw setting.Error("A wildcard stands alone between slashes, and '#' only at the end.")
            : topic;
    }

    private static string CheckOutgoing(string topic, Setting setting) =>
        topic.Length == 0 || topic.AsSpan().ContainsAny('+', '#')
            ? throw setting.Error("A topic to publish on needs a name with no '+' or '#'.")
            : topic;
}
