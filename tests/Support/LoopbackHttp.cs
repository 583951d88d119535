using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Exchange.Tests.Support;

/// <summary>An HTTP server of the test's own, on a free port of the loopback address.</summary>
internal sealed class LoopbackHttp(WebApplication server) : IAsyncDisposable
{
    public string Url => server.Urls.Single();

    public static async Task<LoopbackHttp> StartAsync(RequestDelegate answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var server = builder.Build();
        server.Run(answer);
        await server.StartAsync(TestContext.Current.CancellationToken);
        return new LoopbackHttp(server);
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();
}
