using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// One value of a YAML file, with the path that leads to it, as in <c>participants.home.devices.pv.kw</c>.
/// </summary>
public readonly record struct Setting(YamlValue Value, string Path, ScenarioContext Context)
{
    /// <summary>The key under which an error's <see cref="Exception.Data"/> holds the path, for the designer.</summary>
    public const string PathData = "path";

    /// <summary>Its text; null for a list or a map.</summary>
    public string? Text => (Value as YamlText)?.Text?.Trim();

    /// <summary>An error at this value. The message starts with the file, the line and the path.</summary>
    public BadInputException Error(string cause, string? remedy = null) => ErrorAt(Value.Origin, cause, remedy);

    /// <summary>An error that says what stands here, and what should: <c>Expected("a number")</c>.</summary>
    public BadInputException Expected(string what, string? remedy = null)
    {
        var found = Value switch
        {
            YamlText { Text: { } text } => $"'{Spelling.Short(text)}'",
            YamlList => "a list",
            YamlMap => "a map",
            _ => "nothing",
        };
        return Error($"Expected {what}, but found {found}.", remedy);
    }

    public void Warn(string message) => Context.Warn($"{Value.Origin}: {Prefix}{message}");

    public Setting Child(string step, YamlValue value) => new(value, Path == "" ? step : $"{Path}.{step}", Context);

    internal BadInputException ErrorAt(Origin origin, string cause, string? remedy)
    {
        var error = origin.Error(Prefix + cause, remedy);
        error.Data[PathData] = Path;
        return error;
    }

    private string Prefix => Path == "" ? "" : $"{Path}: ";
}
