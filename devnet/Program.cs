using System.CommandLine;
using Exchange.Devnet.Commands;
using Exchange.Node.Commands;
using Exchange.Rules;
using Exchange.Simulator.Commands;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Terminal;

const int Failed = 1;
const int BadInput = 2;
const int Interrupted = 130;

var wallet = WalletCommand.Create();
wallet.Add(OrderCommand.Create());
var root = new RootCommand("A peer-to-peer energy exchange: simulate a community, or run it on a local chain.")
{
    RunCommand.Create(),
    SimulateCommand.Create(),
    ExamplesCommand.Create(),
    InitCommand.Create(),
    SweepCommand.Create(),
    DesignCommand.Create(),
    ClearCommand.Create(),
    InspectCommand.Create(),
    PowerflowCommand.Create(),
    DevnetCommand.Create(),
    NodeCommand.Create(),
    wallet,
    AuditCommand.Create(),
};

var request = root.Parse(args.Length == 0 ? ["--help"] : args);
if (request.Errors.Count > 0)
{
    var words = request.Errors[0].Message.Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
    return Fail(BadInput, $"{string.Join(' ', words).TrimEnd('.')}. Add --help to see what is expected.");
}

try
{
    return await request.InvokeAsync(new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
    });
}
catch (BadInputException error)
{
    return Fail(BadInput, error.Message);
}
catch (Exception error) when (error is RefusedException or IOException or UnauthorizedAccessException)
{
    return Fail(Failed, error.Message);
}
catch (OperationCanceledException)
{
    return Fail(Interrupted, "Interrupted.");
}

static int Fail(int exitCode, string message)
{
    Console.Error.WriteLine($"error: {Output.Printable(message)}");
    return exitCode;
}
