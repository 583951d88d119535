using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Scenarios;

/// <summary>All that a scenario's market holds, with or without heat.</summary>
internal sealed record MarketLayout(MarketSetup Setup, IReadOnlyList<Link> Links, IReadOnlyList<Tariff> Tariffs);

/// <summary>
/// The keys under <c>heat</c>. Heat has a tree of zones of its own, and each site that wants or makes heat has a
/// companion there: a participant whose supplier is the site's boiler, and who is paid nothing for what it dumps.
/// </summary>
internal static class HeatKeys
{
    private const string OnlyZone = "heat";
    private const string Suffix = "-heat";

    private static readonly Key<IReadOnlyList<Settings>> s_zones = Key.Optional(
        "zones", Kind.List(ZoneKeys.Entry), "Parts of the heat network, in a tree. Default: one zone, 'heat'.");

    private static readonly Key<string> s_zone =
        Key.Optional("zone", Kind.Name, "Where it is connected to the heat network. Default: the root.");

    private static readonly Key<double> s_connection = Key.Optional(
        "connection_kw",
        Kind.Number(0, ScenarioLimits.Kilowatts),
        "The most heat that it may buy or sell; 0 keeps it off the network. Default: no limit.");

    public static readonly Key<Settings> Section = Key.Optional(
        "heat",
        Kind.Map([s_zones], settings => settings),
        "Lets everyone with a heat-load or a chp trade heat, and puts the boilers on the bill. '{}' is enough.");

    public static readonly Key<Settings> Own = Key.Optional(
        "heat", Kind.Map([s_zone, s_connection], settings => settings), "Its connection to the heat network.");

    /// <summary>Adds the heat zones, boilers' tariffs and companions, each after those of electricity.</summary>
    public static MarketLayout AddTo(MarketLayout electric, Settings root)
    {
        var section = root.Find(Section);
        var owners = section is null ? [] : root.Context.Participants.Where(WantsOrMakesHeat).ToList();
        foreach (var other in root.Context.Participants.Where(each => each.Settings.Has(Own)).Except(owners))
        {
            other.Settings.At(Own).Warn("This has no effect without 'heat' at the top, and a heat-load or a chp.");
        }

        if (section is null)
        {
            return electric;
        }

        var setup = electric.Setup;
        var pipes = ReadPipes(section, setup.Zones);
        if (owners.SelectMany(HeatLoadsOf).MaxBy(load => HeatLoad.BoilerPriceOf(load).Max) is not { } dearest)
        {
            section.Self.Warn("Nobody has a heat-load, so no heat is traded.");
            return electric;
        }

        CheckNames(owners, root.Context.Participants);
        WarnOfDearPool(section, electric, HeatLoad.BoilerPriceOf(dearest));
        var boilers = new Boilers([.. electric.Tariffs], dearest);
        var companions = owners.ConvertAll(
            owner => Register(owner, setup.Zones.Count + ZoneOf(owner, pipes), boilers.NumberOf(owner)));
        return new MarketLayout(
            setup with
            {
                Zones = [.. setup.Zones, .. pipes.Zones.Select(zone => AsHeatZone(zone, setup.Zones.Count))],
                Tariffs = [.. boilers.Tariffs.Select(tariff => tariff.Name)],
                Participants = [.. setup.Participants, .. companions],
                Deposits = [.. setup.Deposits, .. owners.Select(ParticipantKeys.DepositOf)],
                HeatOwners = [.. owners.Select(owner => owner.Number)],
            },
            [.. electric.Links, .. pipes.Links],
            boilers.Tariffs);
    }

    private static bool WantsOrMakesHeat(ParticipantSettings participant) => participant.Get(DeviceTypes.Key)
        .Any(device => device.Type == HeatLoad.Type.Name || device.Type == Cogenerator.Type.Name);

    private static IEnumerable<Settings> HeatLoadsOf(ParticipantSettings participant) => participant
        .Get(DeviceTypes.Key).Where(device => device.Type == HeatLoad.Type.Name).Select(device => device.Settings);

    private static ZoneTree ReadPipes(Settings section, IReadOnlyList<Zone> electric)
    {
        var pipes = ZoneKeys.Read(section, s_zones, OnlyZone);
        if (electric.Count + pipes.Zones.Count > Zone.MaxCount)
        {
            throw section.Error(s_zones, $"With these there are more than the limit of {Zone.MaxCount:N0} zones.");
        }

        return pipes.Zones.Find(pipe => electric.Any(zone => zone.Name == pipe.Name)) is { } twin
            ? throw section.Error(
                s_zones, $"'{twin.Name}' is already a zone for electricity.", "Give the heat zone a name of its own.")
            : pipes;
    }

    private static Zone AsHeatZone(Zone zone, int first) =>
        new(zone.Name, zone.Parent == Zone.NoParent ? Zone.NoParent : first + zone.Parent, Carrier.Heat);

    private static int ZoneOf(ParticipantSettings owner, ZoneTree pipes)
    {
        if (owner.Settings.Find(Own) is not { } own || own.Find(s_zone) is not { } name)
        {
            return 0;
        }

        return pipes.Zones.FindIndex(zone => zone.Name == name) is >= 0 and var number
            ? number
            : throw own.Error(
                s_zone,
                $"There is no heat zone '{Spelling.Short(name)}'.",
                Spelling.Suggest(name, pipes.Zones.Select(zone => zone.Name)));
    }

    /// <summary>Names become key files, and some file systems ignore the letters' case.</summary>
    private static void CheckNames(List<ParticipantSettings> owners, IReadOnlyList<ParticipantSettings> everyone)
    {
        var taken = everyone.Select(participant => participant.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (owners.Find(owner => taken.Contains(owner.Name + Suffix)) is { } clash)
        {
            throw clash.Settings.Error(
                $"It trades heat under the name '{clash.Name}{Suffix}', which another participant has.",
                "Rename one of them.");
        }
    }

    private static void WarnOfDearPool(Settings section, MarketLayout electric, Series dearestBoiler)
    {
        var (rules, tariff) = (electric.Setup.Rules, electric.Tariffs[0]);
        var lowest = (double?)rules.PoolPrice?.PerKilowattHour ?? ((tariff.Import.Min + tariff.Export.Min) / 2);
        if (rules.Mechanism == Mechanism.Pool && lowest > dearestBoiler.Max)
        {
            section.Self.Warn("The pool has one price for electricity and heat. Every boiler is cheaper than that, "
                + "so nobody buys heat.");
        }
    }

    private static Participant Register(ParticipantSettings owner, int zone, int tariff)
    {
        var calendar = owner.Settings.Context.Calendar;
        var peak = Math.Min(HeatLoadsOf(owner).Sum(HeatLoad.PeakOf), ScenarioLimits.Kilowatts);
        return new Participant(owner.Name + Suffix, zone, tariff)
        {
            ConnectionLimit = owner.Settings.Find(Own)?.Find(s_connection) is { } kilowatts
                ? calendar.EnergyOf(kilowatts)
                : Energy.SlotLimit,
            DefaultReading = calendar.EnergyOf(peak),
        };
    }

    /// <summary>Numbers the boilers' prices as tariffs. Equal ones share a number, since each costs gas.</summary>
    /// <param name="tariffs">Those of electricity, to add to.</param>
    /// <param name="dearest">The heat load whose boiler stands in for a seller that has none.</param>
    private sealed class Boilers(List<Tariff> tariffs, Settings dearest)
    {
        private readonly Dictionary<string, int> _bySpelling = [];

        public List<Tariff> Tariffs => tariffs;

        public int NumberOf(ParticipantSettings owner)
        {
            var loads = HeatLoadsOf(owner).DefaultIfEmpty(dearest).ToList();
            var spelling = Spell(loads[0]);
            if (loads.Find(load => Spell(load) != spelling) is { } other)
            {
                throw other.Error(
                    HeatLoad.BoilerPrice,
                    "A site has one boiler, but its heat loads give two prices.",
                    "Give them the same 'boiler_price'.");
            }

            if (_bySpelling.TryAdd(spelling, tariffs.Count))
            {
                var price = HeatLoad.BoilerPriceOf(loads[0]);
                tariffs.Add(new Tariff(owner.Name + Suffix, price, Series.Constant(price.Calendar, 0), Money.Zero));
            }

            return _bySpelling[spelling];
        }

        private static string Spell(Settings load) =>
            TariffTable.Spell(HeatLoad.BoilerPriceOf(load), load.At(HeatLoad.BoilerPrice));
    }
}
