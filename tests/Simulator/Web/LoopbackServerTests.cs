using System.Net;
using System.Net.Http.Headers;
using Exchange.Rules;
using Exchange.Simulator.Web;
using Microsoft.AspNetCore.Builder;

namespace Exchange.Tests.Simulator.Web;

public sealed class LoopbackServerTests : IAsyncLifetime
{
    private const string Secret = "open-sesame";

    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private LoopbackServer _server = null!;
    private int _changes;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync() => _server = await LoopbackServer.StartAsync(
        0,
        routes =>
        {
            routes.MapGet("/", context => LoopbackServer.SendAsync(context, Page.Of("sweep", "A page", live: true)));
            routes.MapPost("/change", async context =>
                _changes += (await LoopbackServer.ReadAsync<Change>(context)).By);
        },
        Cancellation,
        Secret);

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _server.DisposeAsync();
    }

    [Fact]
    public async Task Its_own_page_can_make_a_change()
    {
        Assert.Equal("127.0.0.1", _server.Address.Host);
        Assert.Equal(HttpStatusCode.OK,
            await PostAsync(headers => headers.Add("Origin", $"http://{_server.Address.Authority}")));
        Assert.Equal(1, _changes);
    }

    [Theory]
    [InlineData("Origin", "http://elsewhere.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Host", "elsewhere.example")]
    [InlineData("Host", "localhost.elsewhere.example")]
    public async Task Another_origin_or_host_name_is_refused(string header, string value)
    {
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(headers => headers.Add(header, value)));
        Assert.Equal(0, _changes);
    }

    [Fact]
    public async Task A_plain_form_cannot_make_a_change()
    {
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(headers => headers.Remove(LoopbackServer.IntentHeader)));
        Assert.Equal(0, _changes);
    }

    [Fact]
    public async Task A_change_with_another_secret_is_refused()
    {
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(headers =>
        {
            headers.Remove(LoopbackServer.IntentHeader);
            headers.Add(LoopbackServer.IntentHeader, "open-barley");
        }));
        Assert.Equal(0, _changes);
    }

    [Theory]
    [InlineData("{")]
    [InlineData("{}")]
    [InlineData("null")]
    public async Task A_malformed_body_is_refused(string body) =>
        Assert.Equal(HttpStatusCode.BadRequest, await PostAsync(_ => { }, body));

    [Fact]
    public async Task A_body_over_the_limit_is_refused_unread() => Assert.Equal(
        HttpStatusCode.RequestEntityTooLarge,
        await PostAsync(headers => headers.ExpectContinue = true, new string(' ', LoopbackServer.MaxBodyBytes + 1)));

    [Fact]
    public async Task A_page_may_load_nothing_and_be_framed_by_nobody()
    {
        using var response = await _client.GetAsync(_server.Address, Cancellation);
        var policy = response.Headers.GetValues("Content-Security-Policy").Single();
        Assert.StartsWith("default-src 'none'; script-src 'sha256-", policy);
        Assert.Contains("frame-ancestors 'none'", policy);
    }

    [Fact]
    public async Task A_busy_port_is_named()
    {
        var port = _server.Address.Port;
        var error = await Assert.ThrowsAsync<RefusedException>(() =>
            LoopbackServer.StartAsync(port, _ => { }, Cancellation));
        Assert.Contains($"Port {port}", error.Message);
    }

    private async Task<HttpStatusCode> PostAsync(Action<HttpRequestHeaders> adjust, string body = """{"by": 1}""")
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(_server.Address, "change"));
        request.Content = new StringContent(body);
        request.Headers.Add(LoopbackServer.IntentHeader, Secret);
        adjust(request.Headers);
        using var response = await _client.SendAsync(request, Cancellation);
        return response.StatusCode;
    }

    private sealed record Change(int By);
}
