using System.Text;
using Exchange.Rules;

namespace Exchange.Wallet.Keys;

/// <summary>Gets a password from the environment or a prompt; never from an argument, which others could see.</summary>
public static class Passwords
{
    public const string Variable = "EXCHANGE_PASSWORD";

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

        Console.Error.Write(Terminal.Output.Printable(question));
        var password = new StringBuilder();
        for (var key = Console.ReadKey(intercept: true); key.Key != ConsoleKey.Enter; key = Console.ReadKey(true))
        {
            if (key.Key == ConsoleKey.Backspace)
            {
                password.Length = Math.Max(0, password.Length - 1);
            }
            else if (!char.IsControl(key.KeyChar))
            {
                password.Append(key.KeyChar);
            }
        }

        Console.Error.WriteLine();
        return password.ToString();
    }
}
