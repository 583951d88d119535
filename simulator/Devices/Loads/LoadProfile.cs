using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>A shape of demand by the local clock, with a mean of 1, that repeats each day or each week.</summary>
internal sealed class LoadProfile
{
    private const int Day = 86_400;
    private const int NoiseSeconds = 900;

    // Day 0 of the local clock was a Thursday.
    private const int SinceMonday = 3 * Day;

    private readonly double[] _sums;
    private readonly int _period;
    private readonly double _peak;

    private LoadProfile(double[] shape, int period)
    {
        var mean = shape.Average();
        (_period, _peak, _sums) = (period, shape.Max() / mean, new double[shape.Length + 1]);
        for (var i = 0; i < shape.Length; i++)
        {
            _sums[i + 1] = _sums[i] + (shape[i] / mean * period / shape.Length);
        }
    }

    /// <summary>Hourly from midnight, on working days and at weekends.</summary>
    public static IReadOnlyDictionary<string, LoadProfile> BuiltIn { get; } = new Dictionary<string, LoadProfile>
    {
        ["home"] = Weekly(
            [5, 4, 4, 4, 4, 5, 9, 13, 11, 9, 8, 9, 11, 10, 9, 9, 11, 15, 19, 20, 18, 15, 12, 8],
            [6, 5, 4, 4, 4, 4, 5, 8, 12, 14, 14, 15, 16, 14, 12, 12, 13, 16, 19, 19, 17, 15, 12, 8],
            annualKwh: 3500, season: 0.2, noise: 0.5, driftSeconds: 3600),
        ["office"] = Weekly(
            [6, 6, 6, 6, 6, 7, 9, 14, 19, 21, 22, 22, 20, 21, 21, 20, 18, 14, 10, 8, 7, 7, 6, 6],
            [6, 6, 6, 6, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 6, 6, 6, 6, 6, 6, 6],
            annualKwh: 50_000, season: 0.08, noise: 0.1, driftSeconds: 1800),
        ["shop"] = Weekly(
            [7, 7, 7, 7, 7, 8, 10, 14, 19, 20, 20, 21, 21, 21, 21, 21, 21, 21, 20, 16, 10, 8, 7, 7],
            [7, 7, 7, 7, 7, 7, 8, 11, 15, 18, 19, 19, 19, 18, 17, 16, 14, 11, 9, 8, 7, 7, 7, 7],
            annualKwh: 30_000, season: 0.05, noise: 0.12, driftSeconds: 1800),
        ["hotel"] = Weekly(
            [10, 9, 8, 8, 8, 10, 15, 18, 17, 14, 13, 13, 13, 13, 12, 13, 14, 17, 20, 21, 20, 18, 15, 12],
            [11, 10, 9, 8, 8, 9, 12, 16, 19, 18, 15, 14, 14, 14, 13, 14, 15, 18, 21, 22, 21, 19, 17, 14],
            annualKwh: 250_000, season: 0.06, noise: 0.1, driftSeconds: 1800),
        ["hospital"] = Weekly(
            [13, 13, 13, 13, 13, 14, 16, 19, 21, 22, 22, 22, 21, 21, 21, 20, 19, 18, 17, 16, 15, 14, 14, 13],
            [13, 13, 13, 13, 13, 13, 14, 16, 17, 17, 17, 17, 17, 17, 16, 16, 16, 16, 16, 15, 15, 14, 13, 13],
            annualKwh: 1_500_000, season: 0.03, noise: 0.04, driftSeconds: 0),
    };

    /// <summary>What such a place usually takes in a year; null for a drawn shape.</summary>
    public double? AnnualKwh { get; private init; }

    /// <summary>The share of the load that comes and goes at random.</summary>
    public double Noise { get; private init; }

    private double Season { get; init; }

    /// <summary>How much earlier or later than the usual one a place's day may run.</summary>
    private int DriftSeconds { get; init; }

    /// <summary>Equal parts of a day, in any unit.</summary>
    public static LoadProfile Drawn(IEnumerable<double> shape) => new([.. shape], Day);

    public Demand For(double annualKwh, double noise, SeededRandom random) =>
        new ProfileDemand(this, annualKwh / 8760, noise, random);

    private static LoadProfile Weekly(
        double[] working, double[] weekend, double annualKwh, double season, double noise, int driftSeconds) =>
        new([.. working, .. working, .. working, .. working, .. working, .. weekend, .. weekend], 7 * Day)
        {
            AnnualKwh = annualKwh,
            Season = season,
            Noise = noise,
            DriftSeconds = driftSeconds,
        };

    private double Mean(long localSecond, int seconds)
    {
        var from = (int)((localSecond + SinceMonday) % _period);
        from += from < 0 ? _period : 0;
        var until = from + seconds;
        return ((until > _period ? _period + SumTo(until - _period) : SumTo(until)) - SumTo(from)) / seconds;
    }

    private double SumTo(int second)
    {
        var place = (double)second * (_sums.Length - 1) / _period;
        var index = Math.Min((int)place, _sums.Length - 2);
        return _sums[index] + ((_sums[index + 1] - _sums[index]) * (place - index));
    }

    private sealed class ProfileDemand(LoadProfile profile, double meanKw, double noise, SeededRandom random) : Demand
    {
        private readonly int _drift = (int)(random.For("drift").Between(0, -1, 1) * profile.DriftSeconds);

        public override double PeakKw => meanKw * profile._peak * (1 + profile.Season) * (1 + (3 * noise));

        public override double Kilowatts(in Moment moment)
        {
            var usual = meanKw * (1 + (profile.Season * moment.Conditions.Winter));
            var (from, until) = (moment.LocalSecond, moment.LocalSecond + moment.Seconds);
            double sum = 0;
            while (from < until)
            {
                // Four times the cube of a uniform draw has a mean of 1, with the rare peaks of kettles and ovens.
                var quarter = Calendar.FloorDivide(from, NoiseSeconds);
                var seconds = (int)(Math.Min(until, (quarter + 1) * NoiseSeconds) - from);
                var draw = random.Uniform(quarter);
                sum += profile.Mean(from + _drift, seconds) * (1 + (noise * ((4 * draw * draw * draw) - 1))) * seconds;
                from += seconds;
            }

            return usual * sum / moment.Seconds;
        }
    }
}
