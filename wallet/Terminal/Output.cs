using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spectre.Console;

namespace Exchange.Wallet.Terminal;

/// <summary>Where commands write: results to standard output, everything else to standard error.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Output
{
    private static readonly Lazy<IAnsiConsole> s_results = new(() => Open(Console.Out, Console.IsOutputRedirected));
    private static readonly Lazy<IAnsiConsole> s_progress = new(() => Open(Console.Error, Console.IsErrorRedirected));

    /// <summary>
    /// The spelling of all JSON that Exchange writes: <c>snake_case</c> fields, <c>kebab-case</c> values.
    /// </summary>
    public static JsonSerializerOptions JsonStyle { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        NewLine = "\n",
        WriteIndented = true,
    };

    /// <summary>Standard output, for tables.</summary>
    public static IAnsiConsole Results => s_results.Value;

    /// <summary>Standard error, for progress bars.</summary>
    public static IAnsiConsole Progress => s_progress.Value;

    public static Option<bool> JsonOption() => new("--json") { Description = "Print one JSON document." };

    public static void WriteJson<T>(T document) => Console.Out.WriteLine(JsonSerializer.Serialize(document, JsonStyle));

    public static void Warn(string message) => Console.Error.WriteLine($"warning: {Printable(message)}");

    /// <summary>A table cell that shows users' text as it is, whatever markup or control codes it holds.</summary>
    public static Text Cell(string text, Style? style = null) => new(Printable(text), style);

    /// <summary>Replaces control codes, so that a name in a file cannot drive the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter != '\n' ? '\uFFFD' : letter));

    private static IAnsiConsole Open(TextWriter writer, bool redirected)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = redirected ? AnsiSupport.No : AnsiSupport.Detect,
            Interactive = redirected ? InteractionSupport.No : InteractionSupport.Detect,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (redirected)
        {
            console.Profile.Width = 200;
        }

        return console;
    }
}
