using System.Text.Json;
using Exchange.Simulator.Web;
using Exchange.Wallet.Files;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Exchange.Simulator.Web.LoopbackServer;

namespace Exchange.Devnet.Dashboard;

/// <summary>The dashboard's page and calls. The page polls, so one that is not open costs the devnet nothing.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DashboardServer : IAsyncDisposable
{
    private readonly DashboardFeed _feed;
    private readonly IDevnetControls _controls;
    private readonly Deployment _deployment;
    private readonly ChainViewCache _chain;
    private readonly string _secret;
    private LoopbackServer _server = null!;

    private DashboardServer(DashboardFeed feed, IDevnetControls controls, Deployment deployment, string secret)
    {
        (_feed, _controls, _deployment, _secret) = (feed, controls, deployment, secret);
        _chain = new ChainViewCache(deployment);
    }

    /// <summary>It ends in the secret, as a fragment, which a browser sends nowhere by itself.</summary>
    public Uri Address => new(_server.Address, $"#{_secret}");

    /// <param name="port">Zero takes a free one.</param>
    /// <param name="feed">What the world and the nodes did.</param>
    /// <param name="controls">The devnet.</param>
    /// <param name="deployment">Its chain and contract.</param>
    /// <param name="secret">What every change must carry, so that other users of this machine can only watch.</param>
    /// <param name="cancellation">Abandons the start.</param>
    /// <param name="extraRoutes">Further calls to serve behind the same guards.</param>
    public static async Task<DashboardServer> StartAsync(
        int port,
        DashboardFeed feed,
        IDevnetControls controls,
        Deployment deployment,
        string secret,
        CancellationToken cancellation,
        Action<IEndpointRouteBuilder>? extraRoutes = null)
    {
        var dashboard = new DashboardServer(feed, controls, deployment, secret);
        dashboard._server = await LoopbackServer.StartAsync(port, dashboard.Map + extraRoutes, cancellation, secret);
        return dashboard;
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _chain.Dispose();
    }

    private static void MapCommand<T>(
        IEndpointRouteBuilder routes, string name, Func<T, CancellationToken, Task> run) =>
        routes.MapPost($"/api/{name}", async context =>
        {
            await run(await ReadAsync<T>(context), context.RequestAborted);
            await SendAsync(context, new { });
        });

    /// <summary>JSON is YAML, and keeps any name a plain string.</summary>
    private static string EventText(string type, string key, EventRequest happening) => JsonSerializer.Serialize(
        new Dictionary<string, string> { ["type"] = type, [key] = happening.Name, ["for"] = $"{happening.Seconds}s" },
        Page.JsonStyle);

    private void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", context =>
            SendAsync(context, Page.Of("dashboard", $"{_feed.Scenario.Name}: devnet", live: true)));
        routes.MapGet("/api/world", SendWorldAsync);
        routes.MapGet("/api/chain", async context =>
            await SendAsync(context, await _chain.ReadAsync(context.RequestAborted)));
        routes.MapGet("/api/messages", context =>
            SendAsync(context, _feed.Messages.Find(context.Request.Query["filter"].ToString())));

        MapCommand<object>(routes, "pause", (_, cancellation) => _controls.PauseAsync(cancellation));
        MapCommand<object>(routes, "resume", (_, cancellation) => _controls.ResumeAsync(cancellation));
        MapCommand<object>(routes, "step", (_, cancellation) => _controls.StepAsync(1, cancellation));
        MapCommand<SpeedRequest>(
            routes, "speed", (pace, cancellation) => _controls.SetSpeedAsync(pace.Speed, cancellation));
        MapCommand<SetRequest>(routes, "set", (change, cancellation) =>
            _controls.SetAsync(change.Key, change.Value, cancellation));
        MapCommand<EventRequest>(routes, "outage", (outage, cancellation) =>
            _controls.InjectAsync(EventText("outage", "zone", outage), cancellation));
        MapCommand<EventRequest>(routes, "emergency", (emergency, cancellation) =>
            _controls.InjectAsync(EventText("emergency", "participant", emergency), cancellation));
    }

    private async Task SendWorldAsync(HttpContext context)
    {
        var (scenario, calendar) = (_feed.Scenario, _feed.Scenario.Calendar);
        var devnet = await _controls.DescribeAsync(context.RequestAborted);
        var (slot, history) = _feed.Latest;
        var setup = new
        {
            scenario.Name,
            scenario.Market.Currency,
            TimeZone = PageTimeZone.Of(
                calendar.TimeZone, calendar.Start, calendar.StartOf(new Rules.Slot(devnet.Settled))),
            calendar.SlotSeconds,
            Slots = calendar.Count,
            _deployment.Rpc,
            Exchange = _deployment.Exchange.ToString(),
            scenario.Market.Zones,
            Participants = scenario.Market.Participants.Select(member => new { member.Name, member.Zone, member.Tier }),
        };
        await SendAsync(context, new { Setup = setup, Devnet = devnet, Slot = slot, History = history });
    }

    private sealed record SpeedRequest(double Speed);

    private sealed record SetRequest(string Key, string Value);

    /// <summary>A zone's outage or a participant's emergency.</summary>
    private sealed record EventRequest(string Name, long Seconds);
}
