using System.Text.Json;
using Exchange.Devnet.Chains;
using Exchange.Devnet.Dashboard;
using Exchange.Rules;
using Exchange.Simulator.Commands;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Daemon;

/// <summary>The life of a devnet's process, from <c>up</c> to <c>down</c>.</summary>
internal static class DevnetHost
{
    /// <param name="folder">Where it lives.</param>
    /// <param name="request">What to start.</param>
    /// <param name="onReady">Called once it takes commands.</param>
    /// <param name="cancellation">Gives up starting, or later does what <c>down</c> does.</param>
    public static async Task RunAsync(
        DevnetFolder folder, UpRequest request, Action<DevnetStatus> onReady, CancellationToken cancellation)
    {
        // Bad input should leave no folder behind.
        var fresh = File.Exists(folder.StateFile) ? ((FrozenScenario, Scenario)?)null : FrozenScenario.Begin(request);
        using var held = await FolderLock.TakeAsync(folder, cancellation);
        File.Delete(folder.ControlFile);
        RequireFree(request.Port, "--port");
        RequireFree(request.DashboardPort, "--dashboard-port");
        var (devnet, scenario) = folder.Recover() is { } saved
            ? Resume(folder, saved, request)
            : Begin(folder, fresh ?? FrozenScenario.Begin(request), request);
        Warnings.Print(scenario.Warnings);
        Say(devnet.Checkpoint is { } checkpoint
            ? $"Resuming {scenario.Name} from slot {checkpoint.SlotsSettled}…"
            : $"Deploying the market and starting {Names.Count(scenario.Market.Participants.Count, "node")}…");

        await using var stack = await DevnetStack.OpenAsync(folder, devnet, scenario, request, cancellation);
        Version1.Warn(stack.Market.Contracts, folder.Files);
        var port = request.DashboardPort ?? DevnetStack.IfFree(devnet.Hosting.DashboardPort);
        await ServeAsync(folder, stack, devnet with { Checkpoint = null }, port, onReady, cancellation);
    }

    private static async Task ServeAsync(
        DevnetFolder folder,
        DevnetStack stack,
        SavedDevnet devnet,
        int port,
        Action<DevnetStatus> onReady,
        CancellationToken cancellation)
    {
        var secret = ControlSecret.ReadOrCreate(folder);
        var runner = new DevnetRunner(folder, stack, devnet, Say);
        var controls = new DevnetControls(stack, runner);
        await using var server = await DashboardServer.StartAsync(
            port, stack.Feed, controls, stack.Deployment, secret, cancellation, new ControlRoutes(controls).Map);
        controls.Dashboard = server.Address.ToString();
        await runner.BeginAsync(server.Address.Port);
        try
        {
            var address = new ControlAddress(ControlAddress.CurrentFormat, new Uri(server.Address, "/"), secret);
            SafeFile.CreateSecret(
                folder.ControlFile, file => JsonSerializer.Serialize(file, address, Output.JsonStyle));
            onReady(await controls.StatusAsync(cancellation));
            var running = Task.Run(runner.RunAsync, CancellationToken.None);
            await Task.WhenAny(running, Task.Delay(Timeout.Infinite, cancellation));
            await runner.StopAsync(anyway: true);
            await running;
            Say($"Stopped. {folder.Command("up")} resumes from slot {stack.SlotsSaved}.");
        }
        finally
        {
            File.Delete(folder.ControlFile);
        }
    }

    private static (SavedDevnet, Scenario) Begin(
        DevnetFolder folder, (FrozenScenario, Scenario) start, UpRequest request)
    {
        var (frozen, scenario) = start;
        var hosting = new Hosting(
            request.Rpc is null ? request.Chain ?? ChainKind.Anvil : null, request.Processes ?? false);
        var pace = PaceOf(Pace.Usual(scenario.Calendar.SlotSeconds), hosting, request);
        var devnet = new SavedDevnet(SavedDevnet.CurrentFormat, frozen, hosting, pace, Checkpoint: null);
        folder.Claim(devnet);
        return (devnet, scenario);
    }

    private static (SavedDevnet, Scenario) Resume(DevnetFolder folder, SavedDevnet saved, UpRequest request)
    {
        var chain = saved.Hosting.Chain;
        if ((request.Rpc is not null && chain is not null) || (request.Chain is not null && request.Chain != chain))
        {
            throw new BadInputException(
                $"The devnet in {folder.Name} is on {(chain is { } kind ? Names.Of(kind) : "the chain of --rpc")}.",
                "Leave --chain and --rpc out to resume it, or start another with a new --dir.");
        }

        if (Directory.Exists(saved.Scenario.WorkingFolder))
        {
            Environment.CurrentDirectory = saved.Scenario.WorkingFolder;
        }

        var scenario = saved.Scenario.Load();
        saved.Scenario.RequireSame(request, scenario.Participants.Count, folder.Name);
        folder.RequireKeys(scenario.Market.Participants);
        var hosting = saved.Hosting with { Processes = request.Processes ?? saved.Hosting.Processes };
        return (saved with { Hosting = hosting, Pace = PaceOf(saved.Pace, hosting, request) }, scenario);
    }

    private static Pace PaceOf(Pace pace, Hosting hosting, UpRequest request) =>
        hosting.Chain is null && (request.Speed is not null || request.Port is not null)
            ? throw new BadInputException(
                "The chain of --rpc has its own clock and port.", "Leave --speed and --port out.")
            : (request.Speed is { } speed ? pace.At(speed) : pace) with { PastEnd = pace.PastEnd || request.PastEnd };

    private static void RequireFree(int? port, string option)
    {
        if (port is { } number && DevnetStack.IfFree(number) != number)
        {
            throw new RefusedException(
                $"Port {number} is in use or not allowed. Stop what listens there, or give another {option}.");
        }
    }

    private static void Say(string news) => Console.Error.WriteLine(Output.Printable(news));
}
