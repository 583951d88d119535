using Exchange.Simulator.Markets;
using Exchange.Simulator.Studies;

namespace Exchange.Simulator.Scenarios;

/// <summary>Reads a scenario's sections, each after those that it depends on.</summary>
internal static class ScenarioLoader
{
    private static readonly Key<int> s_format =
        Key.Default("format", Kind.Whole(1, 1), 1, "The version of the scenario format.");

    private static readonly Key<string> s_name =
        Key.Optional("name", Kind.Name, "What results call it. Default: the file's name.");

    private static readonly Key<string> s_currency = Key.Default(
        "currency",
        Kind.Text.Select((code, setting) =>
            code.Length <= 12 && !code.Any(char.IsControl) ? code : throw setting.Expected("a code such as EUR")),
        "EUR",
        "The currency of every price and amount.");

    private static readonly Key<ulong> s_seed = Key.Default(
        "seed",
        Kind.Exact(0, long.MaxValue).Select((seed, setting) =>
            decimal.IsInteger(seed) ? (ulong)seed : throw setting.Expected("a whole number")),
        1,
        "The source of everything random. The same seed gives the same result.");

    private static readonly Key<Setting> s_templates =
        Key.Optional("templates", Kind.Any, "A place for YAML anchors that other keys refer to. It is not read.");

    public static IReadOnlyList<Key> Keys { get; } =
    [
        s_name, .. TimeKeys.All, s_currency, s_seed, TariffKeys.Community, MarketRuleKeys.Market, SharingKeys.Section,
        ZoneKeys.Zones, ParticipantKeys.Participants, MeterFiles.Defaults, ContractKeys.Contracts,
        .. Sections.OfScenario, HeatKeys.Section, s_templates, s_format,
    ];

    public static Scenario Load(ScenarioSource source)
    {
        var context = new ScenarioContext(source.Folder) { Files = source.Files };
        source.Warnings.ToList().ForEach(context.Warn);
        var (document, personal) = Assign(source);
        var root = context.Root = new Settings(new Setting(document, "", context), Keys);
        root.Get(s_format);
        context.Seed = root.Get(s_seed);
        context.Currency = root.Get(s_currency);
        context.TimeZone = root.Get(TimeKeys.TimeZone);
        context.Year = root.Find(TimeKeys.Year);

        var members = MeterFiles.Read(root, Roster.Expand(root, personal));
        var meters = members.Select(member => member.Meter).OfType<Files.DataFile>().ToList();
        context.HasMeterFiles = meters.Count > 0;
        context.Calendar = TimeKeys.ReadCalendar(root, meters);

        var network = ZoneKeys.Read(root);
        var tariffs = new TariffTable(root);
        context.Zones = network.Zones;
        context.Participants = [.. members.Select((member, number) =>
            Variation.Apply(ParticipantKeys.Describe(member, number, tariffs), network, tariffs.All[0]))];

        foreach (var entry in root.Get(ParticipantKeys.Participants).Union(members.Select(member => member.Entry)))
        {
            entry.ReadAll();
        }

        root.ReadAll();
        var setup = new MarketSetup(
            MarketRuleKeys.Read(root, tariffs.All),
            root.Get(s_currency),
            network.Zones,
            [.. tariffs.All.Select(tariff => tariff.Name)],
            [.. context.Participants.Select(ParticipantKeys.Register)],
            [.. context.Participants.Select(ParticipantKeys.DepositOf)])
        {
            Sharing = SharingKeys.Read(root, tariffs.All[0]),
        };
        var layout = HeatKeys.AddTo(new MarketLayout(setup, network.Links, tariffs.All), root);
        return new Scenario
        {
            Name = root.Get(s_name, source.DefaultName),
            Seed = context.Seed,
            Calendar = context.Calendar,
            Market = layout.Setup,
            Links = layout.Links,
            Tariffs = layout.Tariffs,
            Participants = context.Participants,
            Agreements = ContractKeys.Read(root),
            Warnings = [.. context.Warnings],
            Settings = root,
            Source = source,
        };
    }

    /// <summary>Applies each <c>--set</c>, but for those that single out one of an entry's participants.</summary>
    private static (YamlValue Document, List<Assignment> Personal) Assign(ScenarioSource source)
    {
        if (source.Document is not YamlMap document)
        {
            throw source.Document.Origin.Error(
                source.Document is YamlText { Text: null } ? "The scenario is empty." : "This is not a scenario.",
                "It should be a YAML map with 'participants'; 'exchange init' writes one to start from.");
        }

        var personal = new List<Assignment>();
        foreach (var assignment in source.Assignments)
        {
            if (Roster.PersonalPath(document, assignment) is { } path)
            {
                personal.Add(assignment with { Key = path });
            }
            else
            {
                document = (YamlMap)assignment.ApplyTo(document, assignment.Path);
            }
        }

        return (document, personal);
    }
}
