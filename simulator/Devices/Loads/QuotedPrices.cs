namespace Exchange.Simulator.Devices;

/// <summary>
/// What a load remembers of the prices that won its site's tenders, by hour of the clock. A day is planned before its
/// own tender, so the day before is kept too, for a run that resumes at noon.
/// </summary>
/// <param name="state">The load's state: when it last learnt, the prices since, and those before.</param>
internal readonly ref struct QuotedPrices(Span<double> state)
{
    public const int Hours = 24;

    private readonly Span<double> _state = state;

    public static double[] Unknown => [.. Enumerable.Repeat(double.NaN, 1 + (2 * Hours))];

    private Span<double> Latest => _state.Slice(1, Hours);

    private Span<double> Earlier => _state[(1 + Hours)..];

    /// <param name="second">When they were quoted.</param>
    /// <param name="prices">Not a number for an hour that the quote did not cover, which keeps its last price.</param>
    public void Learn(long second, ReadOnlySpan<double> prices)
    {
        _state[0] = second;
        Latest.CopyTo(Earlier);
        for (var hour = 0; hour < Hours; hour++)
        {
            Latest[hour] = double.IsNaN(prices[hour]) ? Latest[hour] : prices[hour];
        }
    }

    /// <summary>The prices as they were known at a second; none until every hour has one.</summary>
    public ReadOnlySpan<double> KnownAt(long second)
    {
        var prices = _state.IsEmpty ? [] : _state[0] >= second ? Earlier : Latest;
        return prices.Contains(double.NaN) ? [] : prices;
    }
}
