namespace Exchange.Simulator.Devices;

/// <summary>Moves demand within a day, away from the hours that are both dear and busy.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class LoadShifting
{
    private const int Blocks = 100;

    /// <summary>
    /// Moves up to a share of the total, a small block at a time, and stops early once no move helps.
    /// </summary>
    /// <param name="load">Each hour's energy, changed in place; the total is kept.</param>
    /// <param name="prices">Each hour's price.</param>
    /// <param name="shiftability">The share that may move.</param>
    public static void Shift(Span<double> load, ReadOnlySpan<double> prices, double shiftability)
    {
        double total = 0, lowest = double.MaxValue, highest = double.MinValue;
        for (var hour = 0; hour < load.Length; hour++)
        {
            (total, lowest, highest) =
                (total + load[hour], Math.Min(lowest, prices[hour]), Math.Max(highest, prices[hour]));
        }

        // The weight needs prices above zero; lifting them all keeps their order.
        var lift = lowest > 0 ? 0 : ((highest - lowest) / 100) + 1e-6 - lowest;
        var block = total * shiftability / Blocks;
        for (var move = 0; move < Blocks && block > 0; move++)
        {
            var (from, to, most, least) = (0, 0, 0.0, double.MaxValue);
            for (var hour = 0; hour < load.Length; hour++)
            {
                // The fourth power of load^0.25 × price^0.75 ranks the hours the same, with no roots.
                var price = prices[hour] + lift;
                var weight = price * price * price;
                var (without, with) =
                    (Math.Max(0, load[hour] - (block / 2)) * weight, (load[hour] + (block / 2)) * weight);
                (from, most) = without > most ? (hour, without) : (from, most);
                (to, least) = with < least ? (hour, with) : (to, least);
            }

            if (most <= least)
            {
                return;
            }

            var moved = Math.Min(block, load[from]);
            (load[from], load[to]) = (load[from] - moved, load[to] + moved);
        }
    }
}
