using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>Prints a command's result for scripts or for people, as <c>--json</c> says.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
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

    /// <summary>One JSON object with the fields of two.</summary>
    public static JsonObject With(this object document, object more) => new(
        new[] { document, more }
            .SelectMany(part => JsonSerializer.SerializeToNode(part, UnitsAsNumbers.Style)!.AsObject())
            .Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone())));
}
