using System.Collections.Concurrent;
using Exchange.Node.Telemetry;
using Exchange.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Exchange.Tests.Node;

public sealed class TelemetryTests(TestChain chain) : IClassFixture<TestChain>
{
    [Fact]
    public async Task Metrics_and_traces_of_a_slot_reach_a_collector()
    {
        var received = new ConcurrentQueue<(string Path, string Body)>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var collector = builder.Build();
        collector.Run(async (HttpContext call) =>
        {
            using var body = new StreamReader(call.Request.Body);
            received.Enqueue((call.Request.Path, await body.ReadToEndAsync()));
        });
        await collector.StartAsync(Street.Cancellation);
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();

        using (new TelemetryExport(new Uri(collector.Urls.First()), "home-0"))
        {
            await street.PlayAsync(0);
        }

        await Eventually.HoldsAsync(
            () => Got("/v1/metrics", "exchange.slots.cleared") && Got("/v1/traces", "exchange.slot"));
        Assert.True(Got("/v1/traces", "SubmitOrder"));

        bool Got(string path, string word) =>
            received.Any(post => post.Path == path && post.Body.Contains(word, StringComparison.Ordinal));
    }
}
