using System.CommandLine;
using System.Text.Json;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>Prints a command's result for scripts or for people, as <c>--json</c> says.</summary>
public static class Answer
{
    public static void Print<T>(this ParseResult request, T document, Action forPeople)
    {
        if (request.GetValue(WalletOptions.Json))
        {
            Console.Out.WriteLine(JsonSerializer.Serialize(document, UnitsAsNumbers.Style));
        }
        else
        {
            forPeople();
        }
    }

    public static void Print<T>(this ParseResult request, T document, string sentence) =>
        request.Print(document, () => Tables.Line(sentence));
}
