namespace Exchange.Rules;

/// <summary>What a slot's ordinary offers asked, as any observer of the chain can see.</summary>
/// <param name="Count">The number of offers; with none, the prices mean nothing.</param>
/// <param name="Mean">The mean of their prices, not weighted, rounded towards zero.</param>
/// <param name="SecondLowest">The second-lowest price, or the only one.</param>
public readonly record struct AskSummary(int Count, Price Mean, Price SecondLowest)
{
    public static AskSummary Of(ReadOnlySpan<BookEntry> book)
    {
        var count = 0;
        Int128 sum = 0;
        long lowest = long.MaxValue, second = long.MaxValue;
        foreach (ref readonly var entry in book)
        {
            if (entry.Step.Kind == StepKind.Sell)
            {
                var price = entry.Step.Price.Millionths;
                count++;
                sum += price;
                second = Math.Min(second, Math.Max(lowest, price));
                lowest = Math.Min(lowest, price);
            }
        }

        return count == 0
            ? default
            : new(count, new Price((long)(sum / count)), new Price(count == 1 ? lowest : second));
    }
}
