using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Devices;

/// <summary>
/// Demand from a series or a profile, part of which may move to better hours of the same day. It goes by the import
/// price, or where its site tenders, by the last quote that won.
/// </summary>
internal sealed class Load(Demand demand, Series? factor, double shiftability, bool tenders = false)
    : Device(tenders && shiftability > 0 ? QuotedPrices.Unknown : [])
{
    public const string MeterName = "meter";

    private const int LongestDayHours = 26;

    private static readonly Key<Series> s_kw = Key.Optional("kw", Kind.Load, "The power that it takes.");

    private static readonly Key<LoadProfile> s_profile = Key.Optional(
        "profile",
        Kind.Either(
            text: Kind.Choice([.. LoadProfile.BuiltIn.Keys]).Select(name => LoadProfile.BuiltIn[name]),
            list: Kind.List(Kind.Number(0, 1e12)).Select((shape, setting) => shape.Sum() > 0
                ? LoadProfile.Drawn(shape)
                : throw setting.Error(
                    "The shape has no value above zero.", "Give a value for each equal part of the day."))),
        "Instead of kw: a built-in profile, or a list that draws the shape of a day from midnight.");

    private static readonly Key<double> s_annual =
        Key.Optional("annual_kwh", Ranges.KilowattHours, "What the profile comes to in a year.");

    private static readonly Key<double> s_noise =
        Key.Optional("noise", Ranges.Share, "The share of a profile that comes and goes at random.");

    private static readonly Key<double> s_shiftability =
        Key.Default("shiftability", Ranges.Share, 0, "The share of each day's energy that may move to better hours.");

    // For each hour of the day being run: the share of the demand that stays, and the kW moved into it.
    private readonly (double Kept, double Added)[] _hours =
        new (double, double)[shiftability > 0 ? LongestDayHours : 0];
    private (long Opens, long Closes) _day;

    public static Variant<DeviceFactory> Type { get; } = new(
        "load",
        "Demand that follows a series or a profile.",
        [s_kw, s_profile, s_annual, s_noise, s_shiftability],
        Read);

    public override DeviceRole Role => DeviceRole.Load;

    public override double PeakKw => demand.PeakKw * (factor?.Max ?? 1);

    public override bool LooksAhead => shiftability > 0;

    public override bool IsFlexible => !State.IsEmpty;

    /// <inheritdoc cref="QuotedPrices.Learn"/>
    public void Learn(long second, ReadOnlySpan<double> prices)
    {
        if (IsFlexible)
        {
            new QuotedPrices(State).Learn(second, prices);
        }
    }

    public override void Plan(Planning plan)
    {
        if (shiftability > 0 && plan.Slot.Second >= _day.Closes)
        {
            PlanDay(plan);
        }
    }

    public override double Run(ref Moment moment)
    {
        if (shiftability == 0)
        {
            return Wanted(moment);
        }

        // A step may straddle two hours, or the end of the day.
        double energy = 0;
        for (long from = moment.Second, end = from + moment.Seconds, until; from < end; from = until)
        {
            var hour = (from - _day.Opens) / 3600;
            var planned = from >= _day.Opens && from < _day.Closes && hour < _hours.Length;
            until = planned ? Math.Min(Math.Min(end, _day.Closes), _day.Opens + ((hour + 1) * 3600)) : end;
            var (kept, added) = planned ? _hours[hour] : (1, 0);
            var part = moment.Part(from, until);
            energy += (Wanted(part) * kept) + part.Energy(added);
        }

        return energy;
    }

    /// <summary>Shifting is left out, so that a forecast does not depend on when it was made.</summary>
    public override double Expect(ref Moment moment) => Wanted(moment);

    private static DeviceFactory Read(Settings map)
    {
        Load Make(Demand demand, ParticipantSettings owner) =>
            new(demand, owner.LoadFactor, map.Get(s_shiftability), TenderKeys.Of(owner) is { Tender: not null });
        if (map.Find(s_kw) is { } kilowatts)
        {
            return new Key[] { s_profile, s_annual, s_noise }.FirstOrDefault(map.Has) is { } stray
                ? throw map.Error(stray, $"A load with 'kw' cannot have '{stray.Name}' too.", "Remove one of them.")
                : context => Make(Demand.Of(kilowatts), context.Participant);
        }

        var profile = map.Find(s_profile) ?? (map.Has(s_annual)
            ? LoadProfile.BuiltIn["home"]
            : throw map.Error("The load has no size.", "Give it 'kw', or 'profile' and 'annual_kwh'."));
        var annual = profile.AnnualKwh is { } usual ? map.Get(s_annual, usual) : map.Get(s_annual);
        if (annual < 100 && map.At(s_annual).Text is [.., '.', _, _, _])
        {
            map.At(s_annual).Warn($"This is {BasicKind.Show(annual)} kWh a year. Write thousands with no separator.");
        }

        var noise = map.Get(s_noise, profile.Noise);
        return context => Make(profile.For(annual, noise, context.Random), context.Participant);
    }

    private double Wanted(in Moment moment) =>
        moment.Energy(factor is null ? demand.Kilowatts(moment) : demand.Kilowatts(moment) * moment.Mean(factor));

    /// <summary>
    /// Plans from midnight even when resumed later, and only within the run, so that the day's energy is kept.
    /// </summary>
    private void PlanDay(Planning plan)
    {
        var (now, end) = (plan.Slot, plan.Calendar.Seconds);
        var (opens, closes) = new DailyWindow(0, 0).After(plan.Calendar, now.Second);
        _day = now.Second < end ? (Math.Max(opens, 0), Math.Min(closes, end)) : (Math.Max(opens, end), closes);

        var count = (int)Math.Min((_day.Closes - _day.Opens) / 3600, LongestDayHours);
        Span<double> before =
            stackalloc double[count], after = stackalloc double[count], prices = stackalloc double[count];
        var quoted = new QuotedPrices(State).KnownAt(_day.Opens);
        for (var hour = 0; hour < count; hour++)
        {
            var from = _day.Opens + (hour * 3600);
            before[hour] = after[hour] = Wanted(plan.Horizon.WithoutWeather(from, 3600));
            prices[hour] = quoted.IsEmpty
                ? plan.Horizon.ImportPrice(from, from + 3600, _day.Opens)
                : quoted[plan.Calendar.SecondOfDay(from) / 3600];
        }

        LoadShifting.Shift(after, prices, shiftability);
        Array.Fill(_hours, (1, 0));
        for (var hour = 0; hour < count; hour++)
        {
            _hours[hour] =
                after[hour] < before[hour] ? (after[hour] / before[hour], 0) : (1, (after[hour] - before[hour]) / 1000);
        }
    }
}
