using System.Text.Json;

namespace Exchange.Simulator.Files;

/// <summary>
/// The table in a JSON document: its longest list of records, or lists of equal length side by side. The values
/// outside it become the preamble. As JSON is often one long line, a row's line is its record's number.
/// </summary>
internal static class JsonRows
{
    public static List<Row> Read(InputFile source)
    {
        using var document = Parse(source);
        var lists = new List<(JsonElement List, JsonElement Parent)>();
        var notes = new List<Row>();
        Survey(document.RootElement, default, "", lists, notes);
        if (lists.Count == 0)
        {
            return notes;
        }

        var (longest, parent) = lists.MaxBy(found => found.List.GetArrayLength());
        var table = longest[0].ValueKind switch
        {
            JsonValueKind.Object => Records(longest, source),
            JsonValueKind.Array => [.. longest.EnumerateArray().Select(row => Flatten(row, "").Select(Text).ToArray())],
            _ => Columns(parent, longest.GetArrayLength(), notes),
        };
        var hasHeader = longest[0].ValueKind != JsonValueKind.Array;
        var rows = table.Select((cells, index) => new Row(hasHeader ? index : index + 1, cells));
        return [.. hasHeader ? notes.Take(FileLimits.PreambleRows / 2) : [], .. rows];
    }

    private static JsonDocument Parse(InputFile source)
    {
        try
        {
            // JSON Lines has a record on each line.
            var text = source.ReadText().Trim();
            var areLines = text.Split('\n', 2) is [var first, ['{', ..]] && first.TrimEnd().EndsWith('}');
            return JsonDocument.Parse(
                areLines ? $"[{text.Replace("\n{", ",\n{")}]" : text,
                new JsonDocumentOptions { MaxDepth = FileLimits.Depth, AllowTrailingCommas = true });
        }
        catch (JsonException error)
        {
            throw source.Error(
                $"The JSON is damaged, or nested deeper than the limit of {FileLimits.Depth}.",
                "Download the file again.",
                (int?)error.LineNumber + 1);
        }
    }

    private static void Survey(
        JsonElement value, JsonElement parent, string name, List<(JsonElement, JsonElement)> lists, List<Row> notes)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            foreach (var property in value.EnumerateObject())
            {
                Survey(property.Value, value, property.Name, lists, notes);
            }
        }
        else if (value.ValueKind != JsonValueKind.Array)
        {
            notes.Add(new Row(0, [name, Text((name, value))]));
        }
        else if (value.GetArrayLength() == 1)
        {
            Survey(value[0], default, name, lists, notes);
        }
        else if (value.GetArrayLength() > 1)
        {
            lists.Add((value, parent));
        }
    }

    private static List<string[]> Records(JsonElement list, InputFile source)
    {
        var columns = new OrderedDictionary<string, int>();
        var rows = new List<string[]>();
        foreach (var record in list.EnumerateArray())
        {
            var fields = Flatten(record, "").ToList();
            fields.ForEach(field => columns.TryAdd(field.Name, columns.Count));
            if (columns.Count > FileLimits.RecordFields)
            {
                throw source.Error(
                    $"The records have more than the limit of {FileLimits.RecordFields} different fields.",
                    "Export the data as one list of readings, or as CSV.");
            }

            var cells = Enumerable.Repeat("", columns.Count).ToArray();
            fields.ForEach(field => cells[columns[field.Name]] = Text(field));
            rows.Add(cells);
        }

        return [[.. columns.Keys], .. rows];
    }

    /// <summary>A value elsewhere with a list's name is its unit, as in Open-Meteo's <c>hourly_units</c>.</summary>
    private static List<string[]> Columns(JsonElement parent, int length, List<Row> notes)
    {
        var lists = parent.ValueKind != JsonValueKind.Object ? [] : parent.EnumerateObject()
            .Where(list => list.Value.ValueKind == JsonValueKind.Array && list.Value.GetArrayLength() == length)
            .Take(FileLimits.RecordFields)
            .Select(list => (list.Name, Cells: list.Value.EnumerateArray().Select(cell => Text(("", cell))).ToList()))
            .ToList();
        var header = lists.Select(list => $"{list.Name} {notes.Find(note => note[0] == list.Name)?[1]}".Trim());
        var rows = Enumerable.Range(0, length).Select(row => lists.Select(list => list.Cells[row]).ToArray());
        return [[.. header], .. rows];
    }

    private static IEnumerable<(string Name, JsonElement Value)> Flatten(JsonElement value, string name) =>
        value.ValueKind switch
        {
            JsonValueKind.Object =>
                value.EnumerateObject().SelectMany(field => Flatten(field.Value, $"{name} {field.Name}".Trim())),
            JsonValueKind.Array => value.EnumerateArray().SelectMany((item, at) => Flatten(item, $"{name} {at + 1}")),
            _ => [(name, value)],
        };

    private static string Text((string Name, JsonElement Value) field) => field.Value.ValueKind switch
    {
        JsonValueKind.Number => Numeral.Unmistakable(field.Value.GetRawText()),
        JsonValueKind.Null => "",
        _ => field.Value.ToString().Trim(),
    };
}
