using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Exchange.Rules;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Exchange.Simulator.Web;

/// <summary>
/// Serves a page and its calls to this machine alone. Any web site that the user visits can send requests to loopback,
/// so those from another origin or under another host name are refused.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LoopbackServer : IAsyncDisposable
{
    /// <summary>The largest request body, unless a call raises it with <see cref="AllowBody"/>.</summary>
    public const int MaxBodyBytes = 4 << 20;

    /// <summary>A header that every change must carry. No form can send it, nor a script from elsewhere.</summary>
    public const string IntentHeader = "X-Exchange";

    private readonly WebApplication _host;

    private LoopbackServer(WebApplication host) => _host = host;

    public Uri Address => new(_host.Urls.First());

    /// <param name="port">Zero takes a free one.</param>
    /// <param name="map">Adds the routes.</param>
    /// <param name="cancellation">Abandons the start.</param>
    /// <param name="secret">What <see cref="IntentHeader"/> must hold; null for anything.</param>
    public static async Task<LoopbackServer> StartAsync(
        int port, Action<IEndpointRouteBuilder> map, CancellationToken cancellation, string? secret = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
            kestrel.Listen(IPAddress.Loopback, port);
        });
        builder.Services.AddRoutingCore();
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(1));

        var host = builder.Build();
        host.Use((context, next) => GuardAsync(context, next, secret));
        map(host);
        try
        {
            await host.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            await host.DisposeAsync();
            throw new RefusedException($"Port {port} is in use or not allowed. Choose another.", error);
        }

        return new LoopbackServer(host);
    }

    public static Task SendAsync(HttpContext context, Page page)
    {
        context.Response.Headers.ContentSecurityPolicy = page.Policy + "; frame-ancestors 'none'";
        context.Response.ContentType = "text/html; charset=utf-8";
        return context.Response.WriteAsync(page.Html, context.RequestAborted);
    }

    public static Task SendAsync<T>(HttpContext context, T answer) =>
        context.Response.WriteAsJsonAsync(answer, Page.JsonStyle, context.RequestAborted);

    public static async Task<T> ReadAsync<T>(HttpContext context) =>
        await JsonSerializer.DeserializeAsync<T>(context.Request.Body, Requests.Style, context.RequestAborted)
        ?? throw new JsonException("The request is empty.");

    public static void AllowBody(HttpContext context, long bytes) =>
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = bytes;

    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync();
        await _host.DisposeAsync();
    }

    private static async Task GuardAsync(HttpContext context, RequestDelegate next, string? secret)
    {
        var headers = context.Response.Headers;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (Objection(context.Request, secret) is { } objection)
        {
            await FailAsync(context, StatusCodes.Status403Forbidden, objection);
            return;
        }

        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var status = error switch
            {
                BadHttpRequestException bad => bad.StatusCode,

                // The user's mistake is an ordinary answer; a browser would log any other status as the page's fault.
                BadInputException or RefusedException or IOException or UnauthorizedAccessException =>
                    StatusCodes.Status200OK,
                JsonException => StatusCodes.Status400BadRequest,
                _ => StatusCodes.Status500InternalServerError,
            };
            await FailAsync(context, status, error.Message);
        }
    }

    private static string? Objection(HttpRequest request, string? secret)
    {
        // The port is not compared, so that a forwarded one works. A name is what DNS rebinding needs.
        if (request.Host.Host.ToLowerInvariant() is not ("127.0.0.1" or "localhost" or "[::1]"))
        {
            return "This server answers only to 127.0.0.1 and localhost.";
        }

        if (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}")
        {
            return "This server answers only to its own page.";
        }

        if (HttpMethods.IsGet(request.Method))
        {
            return null;
        }

        if (!request.Headers.TryGetValue(IntentHeader, out var given))
        {
            return $"A change needs the header {IntentHeader}.";
        }

        var knowsSecret = secret is null || CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(given.ToString()), Encoding.UTF8.GetBytes(secret));
        return knowsSecret
            ? null
            : "This page can only watch. To control the devnet, open the whole address that "
                + "'exchange devnet status' prints, with the part after '#'.";
    }

    private static Task FailAsync(HttpContext context, int status, string message)
    {
        context.Response.StatusCode = status;
        return SendAsync(context, new { Error = message });
    }

    private static class Requests
    {
        public static JsonSerializerOptions Style { get; } = new(Page.JsonStyle)
        {
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        };
    }

    /// <summary>Leaves Ctrl+C to the command that owns the server.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
