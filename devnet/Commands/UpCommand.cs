using System.CommandLine;
using System.CommandLine.Parsing;
using System.Net;
using System.Runtime.InteropServices;
using Exchange.Devnet.Daemon;
using Exchange.Rules;
using Exchange.Simulator.Commands;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Commands;

/// <summary><c>exchange devnet up</c>.</summary>
internal sealed class UpCommand
{
    private readonly Command _command = new(
        "up",
        "Start a devnet, or resume the one in the folder. Example: exchange devnet up --nodes 50 --speed 0 --detach");

    private readonly Option<int?> _nodes = new("--nodes")
    {
        Description = "Grow or shrink the scenario to so many participants.",
        HelpName = "N",
    };

    private readonly Option<string> _speed = DevnetCommand.SpeedOption("a slot in ten seconds");
    private readonly Option<bool> _pastEnd = DevnetCommand.PastEndOption();
    private readonly Option<bool> _detach =
        new("--detach") { Description = "Return once it is ready, and leave it running." };

    private readonly Option<int?> _port = PortOption("--port", "chain");
    private readonly Option<int?> _dashboardPort = PortOption("--dashboard-port", "dashboard");
    private readonly Option<string> _dir;
    private readonly Option<bool> _json;
    private readonly ScenarioOptions _scenario;
    private readonly ChainArguments _chain;

    public UpCommand(Option<string> dir, Option<bool> json)
    {
        (_dir, _json) = (dir, json);
        Array.ForEach<Option>([_nodes, _speed, _pastEnd, _detach], _command.Add);
        (_scenario, _chain) = (new ScenarioOptions(_command), new ChainArguments(_command));
        Array.ForEach([_port, _dashboardPort], _command.Add);
    }

    public Command Describe()
    {
        _command.SetAction(RunAsync);
        return _command;
    }

    private static Option<int?> PortOption(string name, string owner) => new(name)
    {
        Description = $"The {owner}'s port on 127.0.0.1. [default: the last one, or any that is free]",
        HelpName = "PORT",
    };

    private static int? PortOf(ParseResult request, Option<int?> option) => request.GetValue(option) switch
    {
        < 0 or > IPEndPoint.MaxPort => throw new BadInputException("Expected a port up to 65535.", file: option.Name),
        var port => port,
    };

    private async Task<int> RunAsync(ParseResult request, CancellationToken cancellation)
    {
        var folder = new DevnetFolder(request.GetRequiredValue(_dir));
        if (DetachedProcess.IsCurrent)
        {
            DetachedProcess.LeaveTerminal();
            await DevnetHost.RunAsync(
                folder, Read(request), _ => DetachedProcess.Release(folder.LogFile), cancellation);
        }
        else if (request.GetValue(_detach))
        {
            if (await DetachedProcess.StartAsync(cancellation) is not 0 and var failure)
            {
                return failure;
            }

            var status = await new ControlClient(folder).SendAsync(new(ControlVerb.Status), cancellation);
            Announce(status, folder.Command("down"));
        }
        else
        {
            // Closing the terminal saves, as Ctrl+C does.
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
            {
                signal.Cancel = true;
                stop.Cancel();
            });
            await DevnetHost.RunAsync(folder, Read(request), status => Announce(status, "Ctrl+C"), stop.Token);
        }

        return 0;

        void Announce(DevnetStatus status, string way)
        {
            DevnetCommand.Show(status, request.GetValue(_json), StatusTable.PrintFacts);
            Console.Error.WriteLine(Output.Printable($"The devnet is up. {way} saves and stops it."));
        }
    }

    private UpRequest Read(ParseResult request)
    {
        var market = _chain.MarketOptionsOf(request);
        var source = _scenario.SourceOf(request);
        return new UpRequest
        {
            Source = source,
            NamesScenario = request.GetValue(_scenario.Scenario) is not null,
            Sets = request.GetValue(_scenario.Set) ?? [],
            Nodes = request.GetValue(_nodes),
            Speed = request.Read(_speed, Pace.Parse),
            PastEnd = request.GetValue(_pastEnd),
            Processes = request.GetResult("--processes") is OptionResult { Implicit: false } ? market.Processes : null,
            Chain = _chain.KindOf(request),
            Rpc = _chain.UrlOf(request),
            Port = PortOf(request, _port),
            DashboardPort = PortOf(request, _dashboardPort),
            Market = market,
        };
    }
}
