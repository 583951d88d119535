using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace Exchange.Simulator.Files;

/// <summary>
/// The rows of an HTML table or of Excel's XML spreadsheet. Many portals' "Excel download" is one of these.
/// </summary>
internal static partial class MarkupRows
{
    private const int LongestCell = 200;

    private static readonly SearchValues<char> s_nameEnds = SearchValues.Create(" \t\r\n/>");

    public static bool IsTable(string head) =>
        head.Contains("<td", StringComparison.OrdinalIgnoreCase)
        || head.Contains("urn:schemas-microsoft-com:office:spreadsheet", StringComparison.Ordinal);

    public static List<Row> Read(InputFile source)
    {
        var text = source.ReadText();
        var rows = new List<Row>();
        var cells = new List<string>();
        var (line, rowLine, after, place, isOpen) = (1, 1, 0, 0, false);
        foreach (var found in Tag().EnumerateMatches(text))
        {
            var tag = text.AsSpan(found.Index, found.Length);
            var between = text.AsSpan(after, found.Index - after);
            (line, after) = (line + between.Count('\n') + tag.Count('\n'), found.Index + found.Length);
            if (isOpen && cells[^1].Length < LongestCell)
            {
                cells[^1] += between.ToString();
            }

            var isEnd = tag[1] == '/';
            var name = tag[(isEnd ? 2 : 1)..];
            switch (name[..name.IndexOfAny(s_nameEnds)].ToString().ToLowerInvariant().Replace("ss:", ""))
            {
                case "tr" or "row" or "table":
                    rows.AddRange(cells.Count == 0 ? [] : [new Row(rowLine, [.. cells.Select(Plain)])]);
                    (cells, rowLine, place, isOpen) = ([], line, 0, false);
                    break;
                case "td" or "th" or "cell" when !isEnd:
                    place = Math.Max(place, (Attribute(tag, "Index") ?? 0) - 1);
                    cells.AddRange(Enumerable.Repeat("", Math.Min(place + 1, FileLimits.RecordFields) - cells.Count));
                    place += Math.Max(1, Attribute(tag, "colspan") ?? (Attribute(tag, "MergeAcross") + 1) ?? 1);
                    isOpen = place <= FileLimits.RecordFields;
                    break;
                case "td" or "th" or "cell":
                    isOpen = false;
                    break;
                case "br" when isOpen:
                    cells[^1] += cells[^1].EndsWith(' ') ? "" : " ";
                    break;
            }
        }

        return rows;
    }

    private static string Plain(string cell) => WebUtility.HtmlDecode(cell).ReplaceLineEndings(" ").Trim();

    private static int? Attribute(ReadOnlySpan<char> tag, string name)
    {
        var at = tag.IndexOf(name + "=", StringComparison.OrdinalIgnoreCase);
        var value = at < 0 ? [] : tag[(at + name.Length + 1)..].TrimStart("\"'");
        var digits = value[..Math.Clamp(value.IndexOfAnyExceptInRange('0', '9'), 0, 3)];
        return int.TryParse(digits, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    [GeneratedRegex("</?[a-zA-Z!][^<>]*>")]
    private static partial Regex Tag();
}
