using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Studies;

/// <summary>One <c>--vary KEY=A,B</c>.</summary>
public sealed record Axis(string Key, IReadOnlyList<string> Values)
{
    /// <summary>Commas inside brackets, braces or quotes belong to a value.</summary>
    public static Axis Parse(string text)
    {
        var option = $"--vary {Spelling.Short(text)}";
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, { Length: > 0 } list])
        {
            throw new BadInputException("Expected KEY=A,B.", "For example: tariff.export=0,0.05,0.10.", option);
        }

        var values = new List<string>();
        var (depth, quote, start) = (0, '\0', 0);
        for (var index = 0; index < list.Length; index++)
        {
            var letter = list[index];
            if (quote != '\0' || letter == '"' || (letter == '\'' && index == start))
            {
                quote = quote == '\0' ? letter : letter == quote ? '\0' : quote;
                continue;
            }

            depth += letter switch { '[' or '{' => 1, ']' or '}' => -1, _ => 0 };
            if (letter == ',' && depth == 0)
            {
                values.Add(list[start..index].Trim());
                start = index + 1;
            }
        }

        values.Add(list[start..].Trim());
        return values.Contains("") || values.Distinct().Count() < values.Count
            ? throw new BadInputException(
                "A value is empty or given twice.",
                "Write decimals with a point, and 'null' to leave a key out.",
                option)
            : new Axis(key, values);
    }

    public Assignment Choose(string value) =>
        Assignment.Parse($"{Key}={value}", new Origin($"--vary {Spelling.Short($"{Key}={value}")}") { Folder = "" });
}
