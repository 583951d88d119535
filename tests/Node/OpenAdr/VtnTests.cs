using System.Globalization;
using Exchange.Node.OpenAdr;
using Exchange.Rules;
using Exchange.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace Exchange.Tests.Node.OpenAdr;

/// <summary>Against a small server that answers the two calls of the standard that a client needs.</summary>
public sealed class VtnTests
{
    private const string Secret = "s3cret";

    private readonly List<string> _events =
    [
        .. Enumerable.Range(0, 60).Select(minute => $$"""
            {"programID": "44", "intervalPeriod": {"start": "1970-01-01T00:{{minute:00}}:00Z", "duration": "PT1M"},
             "intervals": [{"payloads": [{"type": "SIMPLE", "values": [1]}]}]}
            """),
        """{"id": "broken", "programID": "44", "intervals": [{}]}""",
    ];

    private int _token;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Client_signs_in_reads_every_page_leaves_out_a_faulty_event_and_renews_its_token()
    {
        await using var vtn = await LoopbackHttp.StartAsync(AnswerAsync);
        var source = new AdrEventSource($"{vtn.Url}/openadr3", "44", "home", Secret, null);
        List<string> warnings = [];

        var events = await source.ReadAsync(warnings.Add, Cancellation);
        Assert.Equal((60, 1), (events.Events.Count, events.DemandAt(3599).Shed));
        Assert.Contains("event broken", Assert.Single(warnings));

        _token++;
        _events.RemoveRange(1, 60);
        Assert.Single((await source.ReadAsync(Assert.Fail, Cancellation)).Events);
    }

    [Fact]
    public async Task Refusal_is_named_without_the_secret()
    {
        await using var vtn = await LoopbackHttp.StartAsync(AnswerAsync);
        var source = new AdrEventSource($"{vtn.Url}/openadr3", null, "home", "mistyped", null);

        var error = await Assert.ThrowsAsync<RefusedException>(() => source.ReadAsync(Assert.Fail, Cancellation));

        Assert.Contains("answered 401", error.Message);
        Assert.DoesNotContain("mistyped", error.Message);
    }

    [Fact]
    public async Task Outage_is_told_once_and_outlasted()
    {
        var calls = 0;
        await using var vtn = await LoopbackHttp.StartAsync(
            context => context.Response.WriteAsync(++calls <= 3 ? "<html>Back soon</html>" : "[]"));
        using var stop = new CancellationTokenSource();
        List<string> warnings = [];

        await new AdrEventSource(vtn.Url, null, null, null, null)
            .FollowAsync(TimeSpan.Zero, _ => stop.CancelAsync(), warnings.Add, stop.Token);

        Assert.Equal(4, calls);
        Assert.Contains("stays in force", Assert.Single(warnings));
    }

    private async Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        if (request.Path == "/openadr3/auth/token" && (await request.ReadFormAsync())["client_secret"] == Secret)
        {
            await context.Response.WriteAsync($$"""{"access_token": "t{{++_token}}", "token_type": "Bearer"}""");
        }
        else if (request.Path == "/openadr3/events" && request.Headers.Authorization == $"Bearer t{_token}")
        {
            var page = _events.Skip(Number("skip")).Take(Number("limit"));
            await context.Response.WriteAsync($"[{string.Join(',', page)}]");
        }
        else
        {
            context.Response.StatusCode = StatusCodes.Status401Unauthorized;
        }

        int Number(string name) => int.Parse(request.Query[name]!, CultureInfo.InvariantCulture);
    }
}
