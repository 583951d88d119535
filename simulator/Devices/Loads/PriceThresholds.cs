using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>
/// The prices at or under which an interruptible job should run now. With V(H, L) the least expected cost of L periods'
/// work in H, the threshold is V(H, L) − V(H, L − 1). Taking differences of
/// V(H, L) = E[min(p + V(H − 1, L − 1), V(H − 1, L))] gives each threshold as the expected price, held between two
/// thresholds of the period after.
/// </summary>
internal static class PriceThresholds
{
    /// <summary>
    /// Fills in the threshold for 1, 2, … periods of work. It is infinite where the work would no longer fit.
    /// </summary>
    public static void Fill(Span<double> thresholds, ReadOnlySpan<Prospect> later, double kilowatts)
    {
        thresholds.Fill(double.PositiveInfinity);
        for (var at = later.Length - 1; at >= 0; at--)
        {
            var (price, spread) = (later[at].PriceFor(kilowatts), later[at].Spread);
            for (var work = Math.Min(thresholds.Length, later.Length - at) - 1; work >= 0; work--)
            {
                var (low, high) = (work > 0 ? thresholds[work - 1] : double.NegativeInfinity, thresholds[work]);
                thresholds[work] = spread > 0
                    ? price + Excess(low - price, spread) - Excess(price - high, spread)
                    : Math.Min(Math.Max(price, low), high);
            }
        }
    }

    /// <summary>E[max(0, margin + error)] for a normal error.</summary>
    private static double Excess(double margin, double spread)
    {
        var z = Math.Abs(margin) / spread;
        if (z > 8)
        {
            return Math.Max(margin, 0);
        }

        // The tail of the normal distribution, by formula 26.2.17 of Abramowitz and Stegun.
        var density = Math.Exp(-z * z / 2) / Math.Sqrt(Math.Tau);
        var t = 1 / (1 + (0.2316419 * z));
        var tail = density * t * (
            0.319381530 + (t * (-0.356563782 + (t * (1.781477937 + (t * (-1.821255978 + (t * 1.330274429))))))));
        return Math.Max(margin, 0) + (spread * (density - (z * tail)));
    }
}
