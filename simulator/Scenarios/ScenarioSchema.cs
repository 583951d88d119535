using System.Text.Json.Nodes;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Scenarios;

/// <summary>The JSON Schema of scenario files, made from the declarations that read them.</summary>
public static class ScenarioSchema
{
    /// <summary>Beside the standard words, <c>x-kind</c> says which control suits each value.</summary>
    public static JsonObject Generate() => SchemaParts.Document("Exchange scenario", ScenarioLoader.Keys);

    public static string Text() => Generate().ToJsonString(Output.JsonStyle) + "\n";
}
