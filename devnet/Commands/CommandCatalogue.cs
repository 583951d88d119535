using System.CommandLine;
using Exchange.Node.Commands;
using Exchange.Node.Commands.Instruments;
using Exchange.Node.OpenAdr;
using Exchange.Simulator.Commands;
using Exchange.Simulator.Corrections;
using Exchange.Wallet.Commands;

namespace Exchange.Devnet.Commands;

/// <summary>Every command. Only the one that was asked for is built, so that the tool starts fast.</summary>
internal static class CommandCatalogue
{
    public const string Purpose = "A peer-to-peer energy exchange: simulate a community, or run it on a local chain.";

    // A lambda, unlike a method group, loads no assembly until it is called.
    public static Entry[] Entries { get; } =
    [
        new("run", "Trade a scenario with nodes on a local chain.", () => RunCommand.Create()),
        new("simulate", "Get the same bills with no chain, at full speed.", () => SimulateCommand.Create()),
        new("examples", "List the built-in scenarios.", () => ExamplesCommand.Create()),
        new("init", "Write a built-in scenario to a file, to edit.", () => InitCommand.Create()),
        new("sweep", "Compare variants of a scenario over several seeds.", () => SweepCommand.Create()),
        new("design", "Edit and try a scenario in the browser.", () => DesignCommand.Create()),
        new("clear", "Clear one book of orders.", () => ClearCommand.Create()),
        new("inspect", "Say what a meter, price or weather file holds.", () => InspectCommand.Create()),
        new("powerflow", "Solve a radial feeder.", () => PowerflowCommand.Create()),
        new("devnet", "Start and control a lasting devnet.", () => DevnetCommand.Create()),
        new("node", "Run one member's node by itself.", () => NodeCommand.Create()),
        new("wallet", "Keep keys, move money and look into a market.", () => Wallet()),
        new("audit", "Recompute every bill from the chain alone.", () => AuditCommand.Create()),
        new("completion", "Print a shell's completion script.", () => CompletionCommand.Create()),
    ];

    public static RootCommand For(string[] arguments)
    {
        var root = new RootCommand(Purpose);
        foreach (var (name, summary, create) in Entries)
        {
            // A directive such as [suggest] may concern any command.
            var isWanted = Array.IndexOf(arguments, name) >= 0 || arguments is [['[', ..], ..];
            root.Add(isWanted ? create() : new Command(name, summary));
        }

        return root;
    }

    public static RootCommand Whole() => For([.. Entries.Select(entry => entry.Name)]);

    /// <summary>The wallet, with the commands that talk to a node or read meter files.</summary>
    private static Command Wallet()
    {
        var wallet = WalletCommand.Create(StatementTariffs.Find);
        wallet.Add(OrderCommand.Create());
        wallet.Add(InstrumentCommands.Forward());
        wallet.Add(InstrumentCommands.Option());
        var operating = wallet.Subcommands.Single(command => command.Name == "operator");
        operating.Add(CorrectCommand.Create());
        operating.Add(OpenAdrCommand.Create());
        return wallet;
    }

    internal sealed record Entry(string Name, string Summary, Func<Command> Create);
}
