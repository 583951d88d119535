using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using NodaTime;

namespace Exchange.Simulator.Studies;

/// <summary>
/// How the copies of a seed profile differ in a generated community. All draws follow the seed and the name.
/// </summary>
internal sealed record Variation(
    (double Least, double Most) Size,
    double Noise,
    bool Failures,
    bool Intermittent,
    bool QuietNights,
    bool DemandManagement,
    bool Distance,
    bool PowerFactor)
{
    private const int Hour = NodaConstants.SecondsPerHour;

    private static readonly Key<(double, double)> s_size = Key.Default(
        "size",
        Kind.Either(
            number: Kind.Number(0, 1000).Select(size => (size, size)),
            list: Kind.List(Kind.Number(0, 1000))
                .Select((range, setting) => range is [var least, var most] && least <= most
                    ? (least, most)
                    : throw setting.Error("Expected the least and the most.", "For example: [0.5, 1.5]."))),
        1,
        "The range from which each copy's size factor is drawn, such as [0.5, 1.5].");

    private static readonly Key<double> s_noise =
        Key.Default("noise", Kind.Number(0, 1), 0, "How far each hour may stray either way, as a fraction.");

    private static readonly Key<bool> s_failures = Factor("failures", "Generation fails in one hour of 32.");
    private static readonly Key<bool> s_intermittent = Factor("intermittent", "Each hour generates 70 to 100 %.");
    private static readonly Key<bool> s_nights = Factor("quiet_nights", "Load is halved from 0:00 to 6:00.");

    private static readonly Key<bool> s_management =
        Factor("demand_management", "One hour in 8 is cut to 75 % of its load; one in 8 of those to 25 %.");

    private static readonly Key<bool> s_distance =
        Factor("distance", "A third each are near, lose 50 % on trades, or are out of reach.");

    private static readonly Key<bool> s_powerFactor =
        Factor("power_factor", "A third each are good, lose 25 % on trades, or are barred.");

    public static readonly Key<Variation> Generate = Key.Optional(
        "generate",
        Kind.Map(
            [s_size, s_noise, s_failures, s_intermittent, s_nights, s_management, s_distance, s_powerFactor],
            factors => new Variation(
                factors.Get(s_size),
                factors.Get(s_noise),
                factors.Get(s_failures),
                factors.Get(s_intermittent),
                factors.Get(s_nights),
                factors.Get(s_management),
                factors.Get(s_distance),
                factors.Get(s_powerFactor))),
        "Makes its copies differ from one another.");

    /// <summary>
    /// Gives a participant its draws. One with losses moves to a zone behind a fee, added to the network.
    /// </summary>
    public static ParticipantSettings Apply(ParticipantSettings participant, ZoneTree network, Tariff community)
    {
        if (participant.Settings.Find(Generate) is not { } variation)
        {
            return participant;
        }

        var context = participant.Settings.Context;
        var random = new SeededRandom(context.Seed, participant.Name).For("generate");
        var size = random.Between(0, variation.Size.Least, variation.Size.Most);
        var distance = variation.Distance ? random.Below(1, 3) : 0;
        var powerFactor = variation.PowerFactor ? random.Below(2, 3) : 0;
        var barred = distance == 2 || powerFactor == 2;
        var losses = ((1 + (0.5m * distance)) * (1 + (0.25m * powerFactor))) - 1;
        return participant with
        {
            LoadFactor = new Factors(context.Calendar, variation, size, random.For("load"), isLoad: true),
            GenerationFactor = new Factors(context.Calendar, variation, size, random.For("generation"), isLoad: false),
            IsBarred = barred,
            Zone = barred || losses == 0 ? participant.Zone : LossyZone(participant, losses, network, community),
        };
    }

    /// <summary>The market conserves energy, so what is lost on the way is charged: at the mean export price.</summary>
    private static int LossyZone(ParticipantSettings participant, decimal losses, ZoneTree network, Tariff community)
    {
        var zone = new Zone($"{network.Zones[participant.Zone].Name}+{losses * 100:0.#}%", participant.Zone);
        if (network.Zones.IndexOf(zone) is >= 0 and var known)
        {
            return known;
        }

        if (network.Zones.Count == Zone.MaxCount)
        {
            throw participant.Settings.Error(
                Generate, $"Its losses need more than the limit of {Zone.MaxCount:N0} zones.");
        }

        var worth = Math.Max(0, community.Export.Mean(0, community.Export.Calendar.Seconds));
        return network.Add(zone, Link.Free with { Fee = Price.FromPerKilowattHour(losses * (decimal)worth) });
    }

    private static Key<bool> Factor(string name, string description) =>
        Key.Default(name, Kind.Flag, false, description);

    /// <summary>One participant's multiplier for each hour of the local clock, computed when asked for.</summary>
    private sealed class Factors(Calendar calendar, Variation variation, double size, SeededRandom random, bool isLoad)
        : Series(calendar)
    {
        public override double Min => 0;

        public override double Max => size * (1 + variation.Noise);

        public override double At(long second, out long until)
        {
            var time = Calendar.SecondOfDay(second);
            until = second + Hour - (time % Hour);

            // Each factor has its own draw, so switching one on leaves the others as they were.
            var draw = Calendar.FloorDivide(Calendar.LocalSecond(second), Hour) * 4;
            var factor = size * random.Between(draw, 1 - variation.Noise, 1 + variation.Noise);
            return factor * (isLoad ? OfLoad(draw, time) : OfGeneration(draw));
        }

        private double OfLoad(long draw, int time)
        {
            var night = variation.QuietNights && time < 6 * Hour ? 0.5 : 1;
            var isCut = variation.DemandManagement && random.Chance(draw + 1, 1 / 8.0);
            return night * (!isCut ? 1 : random.Chance(draw + 2, 1 / 8.0) ? 0.25 : 0.75);
        }

        private double OfGeneration(long draw)
        {
            var failed = variation.Failures && random.Chance(draw + 1, 1 / 32.0);
            return failed ? 0 : variation.Intermittent ? random.Between(draw + 2, 0.7, 1) : 1;
        }
    }
}
