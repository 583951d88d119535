using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using NodaTime;

namespace Exchange.Simulator.Devices;

/// <summary>
/// A limited connection to an outside grid, which sells to peers and buys from them like a store without end.
/// </summary>
internal sealed class GridConnection(Settings map, SeededRandom random) : Storage
{
    private const double YearSeconds = 365 * 86_400;

    private static readonly Key<double> s_kw = Key.Required("kw", Ranges.Kilowatts, "The most that it brings in.");

    private static readonly Key<double> s_exportKw =
        Key.Optional("export_kw", Ranges.Kilowatts, "The most that it takes away. Default: kw.");

    private static readonly Key<Series> s_sell =
        Key.Optional("sell_price", Kind.Prices, "What it asks. Default: the import price.");

    private static readonly Key<Series> s_buy =
        Key.Optional("buy_price", Kind.Prices, "What it bids. Default: the export price.");

    private static readonly Key<Instant> s_at = Key.Required("at", Kind.At, "When the outage begins.");
    private static readonly Key<Duration> s_for = Key.Required("for", Kind.Duration, "How long it lasts.");

    private static readonly Key<IReadOnlyList<(long From, long Until)>> s_outages = Key.Default(
        "outages",
        Kind.List(Kind.Map([s_at, s_for], outage => (
            outage.Context.Calendar.SecondOf(outage.Get(s_at)),
            outage.Context.Calendar.SecondOf(outage.Get(s_at) + outage.Get(s_for))))),
        "[]",
        "Planned outages.");

    private static readonly Key<double> s_rate =
        Key.Default("outages_per_year", Kind.Number(0, 1e5), 0, "How often it fails at random.");

    private static readonly Key<Duration> s_length =
        Key.Default("outage_for", Kind.DurationBetween("1s", "30d"), "2h", "How long each of those lasts.");

    private readonly double _kw = map.Get(s_kw);
    private readonly double _exportKw = map.Get(s_exportKw, map.Get(s_kw));
    private readonly Series? _sell = map.Find(s_sell);
    private readonly Series? _buy = map.Find(s_buy);
    private readonly (long From, long Until)[] _planned = [.. map.Get(s_outages).Order()];
    private readonly double _rate = map.Get(s_rate);
    private readonly long _length = (long)map.Get(s_length).TotalSeconds;
    private double _offeredSeconds;

    public static Variant<DeviceFactory> Type { get; } = new(
        "grid",
        "A limited connection that sells and buys at a tariff.",
        [s_kw, s_exportKw, s_sell, s_buy, s_outages, s_rate, s_length],
        map => context => new GridConnection(map, context.Random));

    public override bool IsFlexible => true;

    public override void Offer(Planning plan)
    {
        // An outage that begins later in the slot is a surprise.
        var slot = plan.Slot;
        var share = IsUp(slot.Second, out var until) ? 1 : 1 - (slot.Overlap(slot.Second, until) / slot.Seconds);
        plan.Ask(this, slot.Energy(_kw) * share, _sell is null ? plan.PeerLimit : slot.Mean(_sell), peersOnly: true);
        plan.Bid(this, slot.Energy(_exportKw) * share, _buy is null ? plan.Export : slot.Mean(_buy), peersOnly: true);
        _offeredSeconds = slot.Seconds * share;
    }

    public override double Run(ref Moment moment) => Shift == 0 ? 0 : Shift * SecondsUp(moment) / _offeredSeconds;

    public override (double Least, double Most) Range(in Moment span, double taken)
    {
        var seconds = SecondsUp(span);
        return (-_kw * seconds / 3.6, _exportKw * seconds / 3.6);
    }

    public override double Amend(double taken, double wanted) => wanted;

    private long SecondsUp(in Moment moment)
    {
        long up = 0;
        for (long from = moment.Second, end = from + moment.Seconds, until; from < end; from = until)
        {
            up += IsUp(from, out until) ? Math.Min(until, end) - from : 0;
        }

        return up;
    }

    /// <summary>Whether it works at a second, and a later second before which that does not change.</summary>
    private bool IsUp(long second, out long until)
    {
        var (downUntil, next) = (second, long.MaxValue);
        void Weigh(long from, long to)
        {
            downUntil = from <= downUntil ? Math.Max(downUntil, to) : downUntil;
            next = from > second ? Math.Min(next, from) : next;
        }

        foreach (var (from, to) in _planned)
        {
            Weigh(from, to);
        }

        // Time is cut into stretches of one outage's length, and each may hold the start of one.
        var stretch = second / _length;
        for (var near = stretch - 1; near <= stretch && _rate > 0; near++)
        {
            next = Math.Min(next, (stretch + 1) * _length);
            if (random.Chance(2 * near, _rate * _length / YearSeconds))
            {
                var from = (near * _length) + random.Below((2 * near) + 1, (int)_length);
                Weigh(from, from + _length);
            }
        }

        until = downUntil > second ? downUntil : next;
        return downUntil == second;
    }
}
