using System.CommandLine;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>Prints a command's result for scripts or for people, as <c>--json</c> says.</summary>
public static class Answer
{
    public static void Print<T>(this ParseResult request, T document, Action forPeople)
    {
        if (request.GetValue(WalletOptions.Json))
        {
            Output.WriteJson(document);
        }
        else
        {
            forPeople();
        }
    }

    public static void Print<T>(this ParseResult request, T document, string sentence) =>
        request.Print(document, () => Tables.Line(sentence));
}
