using System.Text;
using Exchange.Rules;

namespace Exchange.Wallet.Keys;

/// <summary>Gets a password from the environment or a prompt; never from an argument, which others could see.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Passwords
{
    public const string Variable = "EXCHANGE_PASSWORD";

    /// <summary>What to do about a wrong password. One from the environment is easily forgotten.</summary>
    internal static string Remedy => Environment.GetEnvironmentVariable(Variable) is null
        ? "Try again, or restore the key from its phrase with `exchange wallet import`."
        : $"It came from {Variable}; correct that, or unset it to be asked.";

    public static string Ask(string keyName) =>
        Environment.GetEnvironmentVariable(Variable) ?? Prompt($"Password for {keyName}: ");

    /// <summary>Asks twice, since a mistyped password would lock the key for good.</summary>
    public static string Choose(string keyName)
    {
        if (Environment.GetEnvironmentVariable(Variable) is { } given)
        {
            return given;
        }

        var password = Prompt($"New password for {keyName}: ");
        return password == Prompt("The same again: ")
            ? password
            : throw new RefusedException("The two passwords differ. Nothing was written.");
    }

    private static string Prompt(string question)
    {
        if (Console.IsInputRedirected)
        {
            throw new BadInputException(
                "A password is needed, and there is no terminal to ask on.", $"Set {Variable}.");
        }

        // As a signal, Ctrl+C would only ask the command to stop, which it cannot while it waits here.
        Console.TreatControlCAsInput = true;
        try
        {
            Console.Error.Write(Terminal.Output.Printable(question));
            return ReadUnseen();
        }
        finally
        {
            Console.TreatControlCAsInput = false;
            Console.Error.WriteLine();
        }
    }

    private static string ReadUnseen()
    {
        var password = new StringBuilder();
        for (var key = Console.ReadKey(intercept: true); key.Key != ConsoleKey.Enter; key = Console.ReadKey(true))
        {
            if (key is { Modifiers: ConsoleModifiers.Control, Key: ConsoleKey.C or ConsoleKey.D })
            {
                throw new OperationCanceledException();
            }

            if (key.Key == ConsoleKey.Backspace)
            {
                password.Length = Math.Max(0, password.Length - 1);
            }
            else if (!char.IsControl(key.KeyChar))
            {
                password.Append(key.KeyChar);
            }
        }

        return password.ToString();
    }
}
