using Exchange.Rules;
using Exchange.Wallet.Terminal;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Exchange.Devnet.Daemon;

/// <summary>The content of <c>control.json</c>, which only the folder's owner can read.</summary>
internal sealed record ControlAddress(int Format, Uri Url, string Secret)
{
    public const int CurrentFormat = 1;
}

internal enum ControlVerb
{
    Status,
    Step,
    Pause,
    Resume,
    Set,
    Inject,
    Down,
}

/// <summary>One command of <c>exchange devnet</c>, on its way to the devnet.</summary>
internal sealed record ControlRequest(
    ControlVerb Verb, int Slots = 1, double? Speed = null, bool PastEnd = false, string Text = "");

/// <summary>The status after a command, or why it was not carried out.</summary>
internal sealed record ControlReply(DevnetStatus? Status = null, string? Error = null, bool IsBadInput = false);

/// <summary>The devnet's end of the control channel. The dashboard's server hosts it and checks the secret.</summary>
internal sealed class ControlRoutes(DevnetControls controls)
{
    public const string Path = "/control";

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost(Path, ServeAsync);

    private async Task ServeAsync(HttpContext context)
    {
        try
        {
            var request =
                await context.Request.ReadFromJsonAsync<ControlRequest>(Output.JsonStyle, context.RequestAborted);
            var status = await CarryOutAsync(request ?? new(ControlVerb.Status), context.RequestAborted);
            await SendAsync(context, new(status));
        }
        catch (Exception error) when (error is BadInputException or RefusedException)
        {
            await SendAsync(context, new(Error: error.Message, IsBadInput: error is BadInputException));
        }
    }

    private static Task SendAsync(HttpContext context, ControlReply reply) =>
        context.Response.WriteAsJsonAsync(reply, Output.JsonStyle, context.RequestAborted);

    private async Task<DevnetStatus> CarryOutAsync(ControlRequest request, CancellationToken cancellation)
    {
        var runner = controls.Runner;
        return request.Verb switch
        {
            ControlVerb.Step => await StepAsync(request, cancellation),
            ControlVerb.Pause => await AfterAsync(runner.PauseAsync(cancellation)),
            ControlVerb.Resume => await AfterAsync(runner.ResumeAsync(request.Speed, request.PastEnd, cancellation)),
            ControlVerb.Set => await AfterAsync(request.Text.Split('=', 2) is [var key, var value]
                ? runner.SetAsync(key, value, cancellation)
                : throw new BadInputException("Expected KEY=VALUE.", "For example: tariff.import=0.30.")),
            ControlVerb.Inject => await AfterAsync(runner.InjectAsync(request.Text, cancellation)),
            ControlVerb.Down => await DownAsync(cancellation),
            _ => await ReviewAsync(cancellation),
        };

        async Task<DevnetStatus> AfterAsync(Task change)
        {
            await change;
            return await controls.StatusAsync(cancellation);
        }
    }

    private async Task<DevnetStatus> ReviewAsync(CancellationToken cancellation)
    {
        var status = await controls.StatusAsync(cancellation);
        return status with { Warnings = [.. controls.Runner.Warnings, .. status.Warnings] };
    }

    private async Task<DevnetStatus> StepAsync(ControlRequest request, CancellationToken cancellation)
    {
        var known = controls.Runner.Warnings;
        var stepped = await controls.Runner.StepAsync(request.Slots, request.PastEnd, cancellation);
        var status = await controls.StatusAsync(cancellation);
        string[] shortfall = stepped < request.Slots
            ? [
                $"Only {stepped:N0} of {request.Slots:N0} slots were played"
                + $"{(status.Finished ? "" : ": it was paused")}.",
            ]
            : [];
        var news = controls.Runner.Warnings.Except(known);
        return status with { Warnings = [.. news, .. shortfall, .. request.PastEnd ? [] : status.Warnings] };
    }

    private async Task<DevnetStatus> DownAsync(CancellationToken cancellation)
    {
        var before = await controls.StatusAsync(cancellation);
        await controls.Runner.StopAsync(anyway: false);
        return controls.Stopped(before);
    }
}
