using System.Numerics;
using Exchange.Rules;

namespace Exchange.Node.OpenAdr;

/// <summary>The prices in a file of OpenADR 3 events, as steps of one length, for a scenario's tariff.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class EventPrices
{
    /// <summary>Where events that repeat for ever are cut off.</summary>
    private const long LongestSeconds = 366 * 86_400;
    private const long LongestStep = 3600;
    private const int MostSteps = 110_000;

    /// <returns>Each step's Unix second and length, and its price for a kWh, where an event gives one.</returns>
    /// <exception cref="BadInputException">The file is faulty.</exception>
    public static IEnumerable<(bool IsExport, long Start, int Seconds, decimal Price)> Read(string file)
    {
        var events = AdrEventSource.Read(file);
        if (events.Events.SelectMany(each => each.Currencies).Distinct(StringComparer.OrdinalIgnoreCase).Count() > 1)
        {
            throw new BadInputException("The events have prices in several currencies.", "Keep one.", file);
        }

        foreach (var signal in new[] { AdrSignal.ImportPrice, AdrSignal.ExportPrice })
        {
            var priced = events.Events.Where(each => each.Intervals.Any(part => part.Signal == signal)).ToList();
            var from = priced.Select(each => each.Start).DefaultIfEmpty().Min();
            var to = priced.Select(each => Math.Min(each.End, each.Start + Math.Max(each.Cycle, LongestSeconds)));
            var intervals = events.Within(signal, from, to.DefaultIfEmpty().Max()).Take(MostSteps + 1).ToList();
            var step = intervals.SelectMany(each => new[] { each.Start, each.End })
                .Aggregate(LongestStep, (common, edge) => (long)BigInteger.GreatestCommonDivisor(common, edge));
            if (intervals.Sum(each => (each.End - each.Start) / step) > MostSteps)
            {
                throw new BadInputException(
                    $"The prices take more than {MostSteps:N0} steps of {step} s.", "Shorten the events.", file);
            }

            // The prevailing events come first.
            SortedDictionary<long, decimal> prices = [];
            foreach (var interval in intervals)
            {
                for (var start = interval.Start; start < interval.End; start += step)
                {
                    prices.TryAdd(start, interval.Value);
                }
            }

            foreach (var (start, price) in prices)
            {
                yield return (signal == AdrSignal.ExportPrice, start, (int)step, price);
            }
        }
    }
}
