using System.CommandLine;
using Exchange.Devnet.Daemon;
using Exchange.Rules;
using Exchange.Simulator.Commands;
using Exchange.Wallet.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Commands;

/// <summary><c>exchange devnet</c>: the commands that control a running devnet.</summary>
internal sealed class DevnetCommand
{
    private readonly Option<string> _dir = new("--dir")
    {
        Description = "The devnet's folder, with its keys and state.",
        DefaultValueFactory = _ => ExchangeFolder.Default,
        HelpName = "DIR",
        Recursive = true,
    };

    private readonly Option<bool> _json = Output.JsonOption();

    public static Command Create() => new DevnetCommand().Describe();

    internal static Option<string> SpeedOption(string usual) =>
        TextOptions.Text("--speed", "X", $"Simulated seconds a second; 0 is paused. [default: {usual}]");

    internal static Option<bool> PastEndOption() => new("--past-end")
    {
        Description = "Play on after the scenario's last slot; its series repeat.",
    };

    private static void PrintClock(DevnetStatus status) => Tables.Line(StatusTable.Clock(status));

    private static Command Subcommand(
        string name, string summary, string example, Argument? argument = null, params Option[] options)
    {
        var command = new Command(name, $"{summary} Example: exchange devnet {name}{example}");
        if (argument is not null)
        {
            command.Add(argument);
        }

        Array.ForEach(options, command.Add);
        return command;
    }

    private Command Describe()
    {
        _json.Recursive = true;
        var slots = new Argument<int>("N") { Description = "How many.", DefaultValueFactory = _ => 1 };
        var assignment = new Argument<string>("KEY=VALUE") { Description = "As for --set." };
        var happening = new Argument<string[]>("EVENT")
        {
            Description = "As under 'events' in a scenario: outage, emergency, imbalance, failure, crash or set.",
            Arity = ArgumentArity.OneOrMore,
        };
        var (speed, pastEnd) = (SpeedOption("as before"), PastEndOption());
        const string Summary = "A lasting chain and nodes to inspect and trade on.";
        return new Command("devnet", $"{Summary} Example: exchange devnet up --nodes 50")
        {
            _dir,
            _json,
            new UpCommand(_dir, _json).Describe(),
            Control(
                Subcommand("status", "Show the clock, the addresses and every node.", " --json"),
                _ => new(ControlVerb.Status),
                status =>
                {
                    StatusTable.PrintFacts(status);
                    StatusTable.PrintNodes(status);
                }),
            Control(
                Subcommand("step", "Play slots now, and return once they are settled.", " 4", slots, pastEnd),
                request => new(ControlVerb.Step, request.GetValue(slots), PastEnd: request.GetValue(pastEnd)),
                PrintClock),
            Control(
                Subcommand("pause", "Stop the clock after the slot in hand.", ""),
                _ => new(ControlVerb.Pause),
                PrintClock),
            Control(
                Subcommand("resume", "Let the clock run.", " --speed 900", null, speed, pastEnd),
                request =>
                    new(ControlVerb.Resume, Speed: request.Read(speed, Pace.Parse), PastEnd: request.GetValue(pastEnd)),
                PrintClock),
            Control(
                Subcommand("set", "Change a tariff, strategy or device.", " tariff.import=0.40", assignment),
                request => new(ControlVerb.Set, Text: request.GetRequiredValue(assignment)),
                status => Tables.Line($"The change holds from {StatusTable.NextSlot(status)}.")),
            Control(
                Subcommand("inject", "Make an event happen.", " '{type: outage, zone: hill, for: 2h}'", happening),
                request => new(ControlVerb.Inject, Text: EventArguments.ToYaml(request.GetRequiredValue(happening))),
                status => Tables.Line(
                    $"The event is taken. Unless it has an 'at', it begins with {StatusTable.NextSlot(status)}.")),
            Control(
                Subcommand("down", "Save the devnet and stop it; 'up' resumes.", ""),
                _ => new(ControlVerb.Down),
                status => Tables.Line($"Stopped. It will resume before {StatusTable.NextSlot(status)}.")),
        };
    }

    private Command Control(Command command, Func<ParseResult, ControlRequest> read, Action<DevnetStatus> print)
    {
        command.SetAction(async (request, cancellation) =>
        {
            var order = read(request);
            var status = await new ControlClient(new(request.GetRequiredValue(_dir))).SendAsync(order, cancellation);
            Show(status, request.GetValue(_json), print);
            if (status.Trouble is { } trouble && order.Verb == ControlVerb.Status)
            {
                throw new RefusedException(trouble);
            }
        });
        return command;
    }

    internal static void Show(DevnetStatus status, bool json, Action<DevnetStatus> print)
    {
        (json ? Output.WriteJson : print)(status);
        Warnings.Print(status.Warnings);
    }
}
