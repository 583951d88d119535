using System.CommandLine;
using Exchange.Rules;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Commands;

/// <summary>Runs the command that the arguments name, and turns its failure into one line and an exit code.</summary>
internal static class CommandLine
{
    private const int Failed = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;

    public static int Run(string[] arguments)
    {
        var request = CommandCatalogue.For(arguments).Parse(arguments);
        if (UsageErrors.Mistake(request) is { } mistake)
        {
            return Fail(BadInput, mistake);
        }

        HelpLayout.Arrange(request.CommandResult.Command);
        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
        };
        try
        {
            return request.InvokeAsync(configuration).GetAwaiter().GetResult();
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
            return Fail(
                Failed, $"A fault in Exchange itself: {error.Message} EXCHANGE_DEBUG=1 shows where, for a report.");
        }
    }

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine($"error: {Output.Printable(message)}");
        return exitCode;
    }
}
