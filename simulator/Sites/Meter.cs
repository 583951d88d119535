using Exchange.Rules;

namespace Exchange.Simulator.Sites;

/// <summary>
/// Counts whole watt-hours and carries the fractions forward. A copy can count a span without using it up.
/// </summary>
internal struct Meter
{
    private double _load;
    private double _generation;
    private double _net;
    private double _spilled;
    private double _paused;
    private double _shed;
    private double _curtailed;

    public readonly double[] Remainders => [_load, _generation, _net, _spilled, _paused, _shed, _curtailed];

    /// <summary>Whether the devices have yet to give up something that was counted.</summary>
    public readonly bool IsOwed => _paused + _shed + _curtailed > 1e-9;

    public static Meter? From(double[] remainders) => remainders is [var a, var b, var c, var d, var e, var f, var g]
        ? new() { _load = a, _generation = b, _net = c, _spilled = d, _paused = e, _shed = f, _curtailed = g }
        : null;

    public Delivery Count(in DeviceEnergy flow)
    {
        var load = Tick(ref _load, flow.Load);
        var generation = Tick(ref _generation, flow.Generation);
        _net += flow.Net;
        var (net, spilled) = (load - generation, 0L);

        // With no battery at work the three counts must add up, so the net is rounded by itself only with one.
        if (flow.Stored != 0)
        {
            net = RoundNet(flow.Net);
            spilled = flow.Spilled > 0 ? Math.Min(Tick(ref _spilled, flow.Spilled), generation) : 0;
        }
        else if (flow.Spilled > 0)
        {
            spilled = Math.Clamp(RoundNet(flow.Net) - net, 0, generation);
            net += spilled;
        }

        _net -= net;
        return new Delivery(new(load), new(generation), new(net), Energy.Zero, new(spilled));
    }

    /// <summary>
    /// What the devices must really give up for a dispatch. Over a second or two the whole watt-hours that were counted
    /// can be more than flowed, and the difference is taken from the spans that follow.
    /// </summary>
    public Cuts Apportion(in Dispatch dispatch, in ExactHeadroom room)
    {
        var paused = Owe(ref _paused, dispatch.OffWindow, room.OffWindow);
        return new Cuts(
            paused, Owe(ref _shed, dispatch.Shed, room.Sheddable - paused), Owe(
                ref _curtailed, dispatch.Curtail, room.Curtailable));
    }

    /// <summary>Halves round up, so that whole watt-hours added to a count move it by just that much.</summary>
    public static long Round(double wattHours) => (long)Math.Floor(wattHours + 0.500001);

    /// <summary>A net that was steered to a whole number is counted as that, and the remainder waits.</summary>
    private readonly long RoundNet(double net) => Math.Abs(net - Round(net)) < 1e-6 ? Round(net) : Round(_net);

    private static double Owe(ref double owed, Energy asked, double possible)
    {
        var given = Math.Clamp(owed + asked.WattHours, 0, Math.Max(possible, 0));
        owed = Math.Min(owed + asked.WattHours - given, 2);
        return given;
    }

    private static long Tick(ref double remainder, double wattHours)
    {
        var whole = Round(remainder + wattHours);
        remainder += wattHours - whole;
        return whole;
    }
}
