using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Report;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Web;
using Exchange.Wallet.Threading;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Exchange.Simulator.Web.LoopbackServer;

namespace Exchange.Simulator.Designer;

/// <summary>The designer's calls. The page holds the draft, so restarting the server loses no edit.</summary>
internal sealed class DesignerServer(EditedScenarioFile edited)
{
    private const int MostNames = 2000;

    /// <summary>A scenario at its limit, with every character escaped for JSON.</summary>
    private const int MaxDraftBytes = 2 * ScenarioLimits.FileBytes;

    // Loading reads every meter file, so requests that come faster than that queue, and most are then dropped.
    private readonly AsyncLock _checking = new();
    private readonly AsyncLock _simulating = new();
    private Page? _lastReport;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", OpenAsync);
        routes.MapGet("/report", ShowReportAsync);
        routes.MapGet("/api/alive", context => SendAsync(context, new { }));
        routes.MapPost("/api/check", context =>
            QueueDraftAsync(context, _checking, yaml => SendAsync(context, Check(yaml))));
        routes.MapPost("/api/simulate", context =>
            QueueDraftAsync(context, _simulating, yaml => SimulateAsync(context, yaml)));
        routes.MapPost("/api/save", SaveAsync);
        routes.MapPost("/api/upload", UploadAsync);
    }

    private static Task<Draft> ReadDraftAsync(HttpContext context)
    {
        AllowBody(context, MaxDraftBytes);
        return ReadAsync<Draft>(context);
    }

    private static async Task QueueDraftAsync(HttpContext context, AsyncLock queue, Func<string, Task> work)
    {
        var draft = await ReadDraftAsync(context);
        await queue.RunAsync(() => work(draft.Yaml), context.RequestAborted);
    }

    private Task OpenAsync(HttpContext context)
    {
        var (yaml, version) = edited.Read();
        var opening = new
        {
            Schema = ScenarioSchema.Generate(),
            Templates = ParticipantTemplate.All,
            ParticipantTemplate.Presets,
            edited.File,
            Yaml = yaml,
            Version = version,
            EditedScenarioFile.MaxUploadBytes,
        };
        return SendAsync(
            context, Page.Of("designer", $"{Path.GetFileName(edited.File)}: designer", opening, live: true));
    }

    private object Check(string yaml)
    {
        try
        {
            var scenario = edited.Load(yaml);
            Simulation.Check(scenario);
            var outline = new
            {
                Participants = scenario.Participants.Count,
                Slots = scenario.Calendar.Count,
                Names = scenario.Participants.Take(MostNames).Select(participant => participant.Name),
                scenario.Warnings,
            };
            return new { Outline = outline };
        }
        catch (BadInputException error)
        {
            // The page shows a scenario's error beside its field. An error in a data file must name the file and line.
            var own = error.File is null || error.File == Path.GetFileName(edited.File);
            var path = error.Data[Setting.PathData] as string;
            var prefix = $"{path}: ";
            var cause = error.Cause.StartsWith(prefix, StringComparison.Ordinal)
                ? error.Cause[prefix.Length..]
                : error.Cause;
            var message = own ? $"{cause} {error.Remedy}".TrimEnd() : error.Message;
            return new { Problem = new { Message = message, Path = path, Line = own ? error.Line : null } };
        }
    }

    private async Task SimulateAsync(HttpContext context, string yaml)
    {
        var scenario = edited.Load(yaml);
        var recorder = new ReportRecorder(scenario);
        var simulation = new Simulation(scenario, new LocalMarket(scenario.Market), recorder);
        await simulation.RunAsync(context.RequestAborted);
        var report = _lastReport = recorder.Finish(simulation.Summarise());
        await SendAsync(context, report.Data);
    }

    private Task ShowReportAsync(HttpContext context) =>
        SendAsync(context, _lastReport ?? throw new RefusedException("Nothing has been simulated yet."));

    private async Task SaveAsync(HttpContext context)
    {
        var draft = await ReadDraftAsync(context);
        await SendAsync(context, new { Version = edited.Save(draft.Yaml, draft.Version) });
    }

    private async Task UploadAsync(HttpContext context)
    {
        AllowBody(context, EditedScenarioFile.MaxUploadBytes);
        var request = context.Request;
        var path = await edited.KeepAsync(request.Query["name"].ToString(), request.Body, context.RequestAborted);
        await SendAsync(context, new { Path = path });
    }

    private sealed record Draft(string Yaml, string? Version = null);
}
