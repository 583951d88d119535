using System.CommandLine;
using Exchange.Node.Commands;
using Exchange.Node.Commands.Instruments;
using Exchange.Node.OpenAdr;
using Exchange.Simulator.Commands;
using Exchange.Wallet.Commands;

namespace Exchange.Devnet.Commands;

/// <summary>Every command. Only the one that was asked for is built, so that the tool starts fast.</summary>
internal static class Catalogue
{
    public static RootCommand For(string[] arguments)
    {
        var root = new RootCommand("A peer-to-peer energy exchange: simulate a community, or run it on a local chain.");
        Add("run", "Trade a scenario with nodes on a local chain.", () => RunCommand.Create());
        Add("simulate", "Get the same bills with no chain, at full speed.", () => SimulateCommand.Create());
        Add("examples", "List the built-in scenarios.", () => ExamplesCommand.Create());
        Add("init", "Write a built-in scenario to a file, to edit.", () => InitCommand.Create());
        Add("sweep", "Compare variants of a scenario over several seeds.", () => SweepCommand.Create());
        Add("design", "Edit and try a scenario in the browser.", () => DesignCommand.Create());
        Add("clear", "Clear one book of orders.", () => ClearCommand.Create());
        Add("inspect", "Say what a meter, price or weather file holds.", () => InspectCommand.Create());
        Add("powerflow", "Solve a radial feeder.", () => PowerflowCommand.Create());
        Add("devnet", "Start and control a lasting devnet.", () => DevnetCommand.Create());
        Add("node", "Run one member's node by itself.", () => NodeCommand.Create());
        Add("wallet", "Keep keys, move money and look into a market.", Wallet);
        Add("audit", "Recompute every bill from the chain alone.", () => AuditCommand.Create());
        Add("completion", "Print a shell's completion script.", () => CompletionCommand.Create());
        return root;

        // A directive such as [suggest] may concern any command.
        void Add(string name, string summary, Func<Command> create) =>
            root.Add(
                Array.IndexOf(arguments, name) >= 0 || arguments is [['[', ..], ..] ? create() : new(name, summary));
    }

    /// <summary>The wallet, with the commands that talk to a node.</summary>
    private static Command Wallet()
    {
        var wallet = WalletCommand.Create();
        wallet.Add(OrderCommand.Create());
        wallet.Add(InstrumentCommands.Forward());
        wallet.Add(InstrumentCommands.Option());
        wallet.Subcommands.Single(command => command.Name == "operator").Add(OpenAdrCommand.Create());
        return wallet;
    }
}
