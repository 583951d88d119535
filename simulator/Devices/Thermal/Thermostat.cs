namespace Exchange.Simulator.Devices;

/// <summary>
/// One well-mixed mass that exchanges heat with its surroundings, and is heated or cooled under a dead band.
/// Between two switchings the temperature is an exponential, so each is found exactly and the step does not matter.
/// </summary>
/// <param name="joulesPerKelvin">Its heat capacity.</param>
/// <param name="watts">The heat added while it is on; negative if it cools.</param>
/// <param name="setpoint">The middle of the dead band, in °C.</param>
/// <param name="initial">Its first temperature.</param>
/// <param name="comfort">How far from the setpoint an off-window may take it; zero for no off-windows.</param>
internal abstract class Thermostat(
    double joulesPerKelvin, double watts, double setpoint, double initial, double comfort)
    : Device(initial, 0)
{
    private const int Temperature = 0;
    private const int Calling = 1;
    private const double HalfBand = 0.5;

    // With temperatures and power times this sign, cooling is heating.
    private readonly double _sign = double.IsNegative(watts) ? -1 : 1;
    private (double Exponent, double Share) _lastDecay;

    public override DeviceRole Role => DeviceRole.Load;

    public override double? Level => State[Temperature];

    protected double Watts => Math.Abs(watts);

    public override double Run(ref Moment moment) => Pass(moment, Watts) * Watts / 3600 / Performance(moment);

    public override void Idle(ref Moment moment) => Pass(moment, 0);

    public override double Expect(ref Moment moment)
    {
        double joules = 0;
        for (long from = moment.Second, end = from + moment.Seconds, until; from < end; from = until)
        {
            var (conductance, outside) = Surroundings(moment, from, out until);
            until = Math.Min(until, end);
            joules += Math.Max(0, _sign * conductance * (setpoint - outside)) * (until - from);
        }

        return Math.Min(joules, Watts * moment.Seconds) / 3600 / Performance(moment);
    }

    public override bool CanPause(in Moment moment, int seconds)
    {
        var (conductance, outside) = Surroundings(moment, moment.Second, out _);
        var drifted = outside + ((State[Temperature] - outside) * Math.Exp(-conductance * seconds / joulesPerKelvin));
        return comfort > 0 && _sign * (setpoint - drifted) <= comfort;
    }

    /// <summary>The heat moved for each unit of electricity.</summary>
    protected abstract double Performance(in Moment moment);

    /// <summary>The W/K by which, and the temperature towards which, it drifts from one second until another.</summary>
    protected abstract (double Conductance, double Temperature) Surroundings(
        in Moment moment, long from, out long until);

    /// <returns>The seconds for which it was on.</returns>
    private double Pass(in Moment moment, double power)
    {
        double on = 0;
        for (long from = moment.Second, end = from + moment.Seconds, until; from < end; from = until)
        {
            var (conductance, outside) = Surroundings(moment, from, out until);
            until = Math.Min(until, end);
            on += Pass(until - from, conductance / joulesPerKelvin, _sign * outside, power / joulesPerKelvin);
        }

        return on;
    }

    private double Pass(double left, double leak, double outside, double heating)
    {
        var (low, high) = ((_sign * setpoint) - HalfBand, (_sign * setpoint) + HalfBand);
        var (level, calling, on) = (_sign * State[Temperature], State[Calling] > 0.5, 0.0);
        for (var switches = 0; ; switches++)
        {
            calling = level <= low || (calling && level < high);
            var (edge, slope) = (calling ? high : low, (calling ? heating : 0) + (leak * (outside - level)));
            var reached = level + (slope * left * Decay(leak * left));
            var seconds =
                (calling ? reached > edge : reached < edge) ? Math.Min(left, TimeTo(edge - level, slope, leak)) : left;
            on += calling ? seconds : 0;
            if (seconds >= left)
            {
                (State[Temperature], State[Calling]) = (_sign * reached, calling ? 1 : 0);
                return on;
            }

            (level, left) = (edge, left - seconds);
            if (switches == 2)
            {
                // It is now in a steady cycle, and whole cycles can be counted instead of run.
                var rising = TimeTo(high - low, heating + (leak * (outside - low)), leak);
                var cycle = rising + TimeTo(low - high, leak * (outside - high), leak);
                var cycles = Math.Floor(left / cycle);
                (on, left) = cycles >= 1 ? (on + (cycles * rising), Math.Max(0, left - (cycles * cycle))) : (on, left);
            }
        }
    }

    /// <summary>
    /// How long a change takes that starts at a slope and flattens out; infinite if it never gets there.
    /// </summary>
    private static double TimeTo(double change, double slope, double leak)
    {
        var (straight, bend) = (change / slope, leak * change / slope);
        return bend >= 1 || straight < 0 ? double.PositiveInfinity
            : bend < 1e-8 ? straight
            : -Math.Log(1 - bend) / leak;
    }

    /// <summary>(1 − e^−x) / x. Short steps ask for the same one again and again.</summary>
    private double Decay(double exponent)
    {
        if (exponent != _lastDecay.Exponent || exponent == 0)
        {
            _lastDecay = (exponent, exponent < 1e-5 ? 1 - (exponent / 2) : (1 - Math.Exp(-exponent)) / exponent);
        }

        return _lastDecay.Share;
    }
}
