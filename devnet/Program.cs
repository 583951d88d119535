using System.CommandLine;
using Exchange.Devnet.Commands;
using Exchange.Rules;
using Exchange.Wallet.Terminal;

const int Failed = 1;
const int BadInput = 2;
const int Interrupted = 130;

var request = Catalogue.For(args).Parse(args.Length == 0 ? ["--help"] : args);
if (request.Errors.Count > 0)
{
    var words = request.Errors[0].Message.Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
    return Fail(BadInput, $"{string.Join(' ', words).TrimEnd('.')}. Add --help to see what is expected.");
}

Help.Arrange(request.CommandResult.Command);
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
catch (Exception error) when (Environment.GetEnvironmentVariable("EXCHANGE_DEBUG") is null)
{
    return Fail(Failed, $"A fault in Exchange itself: {error.Message} EXCHANGE_DEBUG=1 shows where, for a report.");
}

static int Fail(int exitCode, string message)
{
    Console.Error.WriteLine($"error: {Output.Printable(message)}");
    return exitCode;
}
