using Exchange.Rules;
using Exchange.Wallet.Terminal;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Exchange.Devnet.Lasting;

/// <summary>The content of <c>control.json</c>, which only the folder's owner can read.</summary>
internal sealed record ControlAddress(int Format, Uri Url, string Secret)
{
    public const int CurrentFormat = 1;
}

internal enum Verb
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
    Verb Verb, int Slots = 1, double? Speed = null, bool PastEnd = false, string Text = "");

/// <summary>The status after a command, or why it was not carried out.</summary>
internal sealed record ControlReply(DevnetStatus? Status = null, string? Error = null, bool IsBadInput = false);

/// <summary>The devnet's end of the control channel. The server that it hangs on asks for the secret.</summary>
internal sealed class ControlRoutes(Controls controls)
{
    public const string Path = "/control";

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost(Path, ServeAsync);

    private async Task ServeAsync(HttpContext context)
    {
        try
        {
            var request =
                await context.Request.ReadFromJsonAsync<ControlRequest>(Output.JsonStyle, context.RequestAborted);
            await SendAsync(context, new(await CarryOutAsync(request ?? new(Verb.Status), context.RequestAborted)));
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
        var conductor = controls.Conductor;
        return request.Verb switch
        {
            Verb.Step => await StepAsync(request, cancellation),
            Verb.Pause => await AfterAsync(conductor.PauseAsync(cancellation)),
            Verb.Resume => await AfterAsync(conductor.ResumeAsync(request.Speed, request.PastEnd, cancellation)),
            Verb.Set => await AfterAsync(request.Text.Split('=', 2) is [var key, var value]
                ? conductor.SetAsync(key, value, cancellation)
                : throw new BadInputException("Expected KEY=VALUE.", "For example: tariff.import=0.30.")),
            Verb.Inject => await AfterAsync(conductor.InjectAsync(request.Text, cancellation)),
            Verb.Down => await DownAsync(cancellation),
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
        return status with { Warnings = [.. controls.Conductor.Warnings, .. status.Warnings] };
    }

    private async Task<DevnetStatus> StepAsync(ControlRequest request, CancellationToken cancellation)
    {
        var known = controls.Conductor.Warnings;
        var stepped = await controls.Conductor.StepAsync(request.Slots, request.PastEnd, cancellation);
        var status = await controls.StatusAsync(cancellation);
        string[] shortfall = stepped < request.Slots
            ? [
                $"Only {stepped:N0} of {request.Slots:N0} slots were played"
                + $"{(status.Finished ? "" : ": it was paused")}.",
            ]
            : [];
        var news = controls.Conductor.Warnings.Except(known);
        return status with { Warnings = [.. news, .. shortfall, .. request.PastEnd ? [] : status.Warnings] };
    }

    private async Task<DevnetStatus> DownAsync(CancellationToken cancellation)
    {
        var before = await controls.StatusAsync(cancellation);
        await controls.Conductor.StopAsync(anyway: false);
        return controls.Stopped(before);
    }
}
