using Exchange.Node.OpenAdr;

namespace Exchange.Simulator.Files;

/// <summary>OpenADR 3 events with prices. Where they give both, <c>meter</c> chooses import or export.</summary>
internal static class OpenAdr
{
    public static DataFile? Read(InputFile source, ReadOptions options)
    {
        if (source.Head.AsSpan().TrimStart() is not ['{' or '[', ..]
            || !source.Head.Contains("\"payloads\"", StringComparison.Ordinal))
        {
            return null;
        }

        var collector = new ReadingCollector(source, "openadr", options);
        var directions = EventPrices.Read(source.Path).GroupBy(step => step.IsExport ? "export" : "import").ToList();
        foreach (var steps in directions)
        {
            var track = collector.Open(new Register(steps.Key, "price", Meaning.Price) { Unit = Unit.Find("/kwh") });
            foreach (var (_, start, seconds, price) in steps)
            {
                track?.Add(new RowTime(start, seconds), (double)price, 1);
            }
        }

        return directions.Count > 0
            ? collector.Finish()
            : throw source.Error("These OpenADR events hold no price.", "Give others to a real site's 'openadr'.");
    }
}
