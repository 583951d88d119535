namespace Exchange.Simulator.Studies;

/// <summary>The mean of some runs, with its 95 % confidence interval by Student's t. One run has no interval.</summary>
/// <param name="Mean">The mean.</param>
/// <param name="Low">The interval's lower end.</param>
/// <param name="High">Its upper end.</param>
/// <param name="Deviation">The sample standard deviation.</param>
/// <param name="Runs">How many runs gave a value.</param>
public sealed record Estimate(decimal Mean, decimal? Low, decimal? High, decimal? Deviation, int Runs)
{
    public const double Confidence = 0.95;

    private const int Decimals = 9;

    /// <summary>Null if there are no values.</summary>
    public static Estimate? Of(IReadOnlyList<decimal> values)
    {
        if (values.Count == 0)
        {
            return null;
        }

        var mean = Math.Round(values.Sum() / values.Count, Decimals);
        if (values.Count == 1)
        {
            return new Estimate(mean, null, null, null, 1);
        }

        var deviation = Math.Sqrt(
            values.Select(value => (double)(value - mean)).Sum(gap => gap * gap) / (values.Count - 1));
        var margin = Math.Round(
            (decimal)(CriticalValue(values.Count - 1) * deviation / Math.Sqrt(values.Count)), Decimals);
        return new Estimate(mean, mean - margin, mean + margin, Math.Round((decimal)deviation, Decimals), values.Count);
    }

    /// <summary>
    /// The t that a share <see cref="Confidence"/> of the distribution lies within, found by bisection.
    /// </summary>
    internal static double CriticalValue(int freedom)
    {
        var (low, high) = (0.0, Math.PI / 2);
        for (var round = 0; round < 50; round++)
        {
            var middle = (low + high) / 2;
            (low, high) = ShareWithin(middle, freedom) < Confidence ? (middle, high) : (low, middle);
        }

        // Rounded, so that the last digit of a machine's trigonometry never shows.
        return Math.Round(Math.Sqrt(freedom) * Math.Tan(low), 6);
    }

    /// <summary>P(|T| ≤ √freedom × tan(angle)), which is a finite series for whole degrees of freedom.</summary>
    private static double ShareWithin(double angle, int freedom)
    {
        var (sine, cosine) = Math.SinCos(angle);
        var isOdd = freedom % 2 == 1;
        var (sum, term) = (0.0, isOdd ? cosine : 1);
        for (var power = isOdd ? 1 : 0; power <= freedom - 2; power += 2)
        {
            sum += term;
            term *= cosine * cosine * (power + 1) / (power + 2);
        }

        return isOdd ? 2 / Math.PI * (angle + (sine * sum)) : sine * sum;
    }
}
