using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Studies;

namespace Exchange.Simulator.Scenarios;

/// <summary>The keys of an entry of <c>participants</c>, and what the registry holds of it.</summary>
internal static class ParticipantKeys
{
    public static readonly Key<string> Name = Key.Optional(
        "name", Kind.Name, "What it is called. Default: its meter file's name. With 'meters' it names the group.");

    public static readonly Key<int> Count = Key.Optional(
        "count",
        Kind.Whole(0, ScenarioLimits.Participants),
        "How many copies there are, named NAME-1, NAME-2 and so on.");

    public static readonly Key<IReadOnlyList<FileReference>> Meter = Key.Optional(
        "meter",
        Kind.Either(
            text: FileKeys.Reference.Select<IReadOnlyList<FileReference>>(file => [file]),
            list: Kind.List(FileKeys.Reference)),
        "Its meter file, or several downloads of one meter. Devices come on top.");

    public static readonly Key<FileReference> Meters = Key.Optional(
        "meters", FileKeys.Reference, "A folder or a pattern such as homes/*.csv: one participant for each file.");

    private static readonly Kind<double> s_power = Kind.Number(0, ScenarioLimits.Kilowatts);

    private static readonly Key<int> s_zone =
        Key.Optional("zone", Kind.Zone, "Where it is connected. Default: the root.");

    private static readonly Key<int> s_tier = Key.Optional(
        "tier", Kind.Whole(1, Participant.LowestTier), "Lets it declare emergencies; 1 is served first.");

    private static readonly Key<double> s_emergency = Key.Optional(
        "emergency_kw", s_power, "The most that it may claim in an emergency. Default: its peak load.");

    private static readonly Key<double> s_connection = Key.Optional(
        "connection_kw", s_power, "The most that it may buy from peers or sell to them. Default: no limit.");

    private static readonly Key<Money> s_deposit = Key.Optional(
        "deposit", Kind.Money, "What it starts with on the exchange. Default: more than it can spend.");

    private static readonly Key<Money> s_standby = Key.Default(
        "standby_per_day", Kind.Money, 0, "What the operator pays it each day for keeping a reserve for emergencies.");

    public static readonly Kind<Settings> Entry = BasicKind.Unread(
    [
        Name, Count, s_zone, Meter, Meters, .. Sections.OfParticipant, TariffKeys.Own, s_tier, s_emergency,
        s_connection, s_deposit, s_standby, SharingKeys.Share, HeatKeys.Own, Variation.Generate,
    ]);

    public static readonly Key<IReadOnlyList<Settings>> Participants =
        Key.Required("participants", Kind.List(Entry), "Who trades.");

    public static ParticipantSettings Describe(RosterEntry member, int number, TariffTable tariffs)
    {
        var entry = member.Entry;
        var participant = new ParticipantSettings(number, member.Name, entry.Get(s_zone, 0), entry)
        {
            Tariff = tariffs.NumberOf(member),
        };
        if (member.Meter is null)
        {
            return participant;
        }

        var (load, generation) = FileSeries.ReadMeter(member.Sources[0].Reference.Setting, member.Meter);
        return participant with { MeterLoad = load, MeterGeneration = generation };
    }

    public static Participant Register(ParticipantSettings participant)
    {
        var (entry, calendar) = (participant.Settings, participant.Settings.Context.Calendar);
        var kilowatts = (Math.Max(0, participant.MeterLoad?.Max ?? 0) + Sections.PeakDeviceLoad(participant))
            * Math.Max(1, participant.LoadFactor?.Max ?? 1);
        var peak = calendar.EnergyOf(Math.Min(kilowatts, ScenarioLimits.Kilowatts));
        Energy Limit(Key<double> key, Energy usual) => entry.Find(key) is { } power ? calendar.EnergyOf(power) : usual;
        if (entry.Has(s_emergency) && !entry.Has(s_tier))
        {
            entry.At(s_emergency).Warn("This has no effect without a 'tier'.");
        }

        return new Participant(participant.Name, participant.Zone, participant.Tariff)
        {
            Tier = entry.Get(s_tier, 0),
            EmergencyLimit = entry.Has(s_tier) ? Limit(s_emergency, peak) : Energy.Zero,
            ConnectionLimit = participant.IsBarred ? Energy.Zero : Limit(s_connection, Energy.SlotLimit),
            StandbyPerDay = entry.Get(s_standby),

            // Keeping a reading back must never be cheaper than sending it.
            DefaultReading = peak,
        };
    }

    public static Money DepositOf(ParticipantSettings participant) =>
        participant.Settings.Get(s_deposit, MarketSetup.AmpleDeposit);
}
