using System.Text.Json.Nodes;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node.OpenAdr;

/// <summary><c>wallet operator openadr</c> on a real chain. Slot 0 is the first hour of 1 June in Berlin.</summary>
public sealed class TariffFeedTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Prices_are_published_once_billed_and_undone_when_their_event_is_withdrawn()
    {
        var market = await TestMarket.DeployAsync(chain.Chain, [new Participant("home")]);
        await market.WriteFolderAsync(_scratch.PathOf(".exchange"));

        // More changes than one call takes.
        decimal[] prices = [.. Enumerable.Range(0, 60).Select(hour => 0.50m + (hour / 100m))];
        var events = $$"""
            {"payloadDescriptors": [{"payloadType": "PRICE", "units": "KWH", "currency": "EUR"}],
             "intervalPeriod": {"start": "2026-06-01T00:00:00+02:00", "duration": "PT60H"},
             "intervals": [{"payloads": [{"type": "PRICE", "values": [{{string.Join(',', prices)}}]}]}]}
            """;
        Assert.Contains("prices in USD", (await FeedAsync(events.Replace("EUR", "USD"))).Error);
        Assert.Equal(61, Changes(await FeedAsync(events, "--dry-run")).Count);
        Assert.Equal(61, Changes(await FeedAsync(events)).Count);
        Assert.Empty(Changes(await FeedAsync(events)));
        Assert.Equal([1.09m, 0.30m], [await ImportAsync(59), await ImportAsync(60)]);

        await market.ClearAsync(0);
        await market.SettleAsync(0, 1000);
        Assert.Equal(99.50m, (await market.Contracts.Exchange.AccountAsync(0, Street.Cancellation)).Balance.Amount);

        Assert.Single(Changes(await FeedAsync("[]")));
        Assert.Equal([0.50m, 0.30m, 0.30m], [await ImportAsync(0), await ImportAsync(1), await ImportAsync(59)]);

        async Task<decimal> ImportAsync(int slot) =>
            (await market.Contracts.Registry.RateAsync(0, new Slot(slot), Street.Cancellation)).Import.PerKilowattHour;
    }

    private static JsonArray Changes(ToolResult result) => result.Json()["changes"]!.AsArray();

    private Task<ToolResult> FeedAsync(string events, params string[] options)
    {
        var file = _scratch.Write("events.json", events);
        return Tool.RunAsync(
            _scratch.Folder, ["wallet", "operator", "openadr", file, "--ahead", "3d", "--json", .. options]);
    }
}
