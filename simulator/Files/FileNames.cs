using System.Text.RegularExpressions;

namespace Exchange.Simulator.Files;

/// <summary>What a file's name says about it.</summary>
internal static partial class FileNames
{
    private static readonly string[] s_dataEndings =
    [
        "", ".csv", ".tsv", ".tab", ".txt", ".dat", ".xml", ".json", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods",
        ".jsonl", ".nem12", ".nem", ".epw", ".zip", ".gz",
    ];

    private static readonly string[] s_notes = ["readme", "license", "licence", "notes", "sources"];

    public static bool IsData(string path) =>
        (s_dataEndings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase) || EndsInNumber(path))
        && !s_notes.Contains(Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>What operating systems and spreadsheets leave in a folder.</summary>
    public static bool IsHidden(string name) =>
        name is ['.', ..] or ['~', '$', ..] or "__MACOSX" or "Thumbs.db" or "desktop.ini" or "Icon\r";

    /// <summary>The name without its ending, or both endings of <c>usage.csv.gz</c>.</summary>
    public static string Stem(string path)
    {
        var stem = EndsInNumber(path) || Directory.Exists(path)
            ? Path.GetFileName(path)
            : Path.GetFileNameWithoutExtension(path);
        var isPacked = Path.GetExtension(path).ToLowerInvariant() is ".gz" or ".zip";
        return isPacked && s_dataEndings.Contains(Path.GetExtension(stem), StringComparer.OrdinalIgnoreCase)
            ? Path.GetFileNameWithoutExtension(stem)
            : stem;
    }

    /// <summary>The stem without what tells two downloads of one meter apart: dates, directions and "(1)".</summary>
    public static string Owner(string path) =>
        Parts().Replace(CopyMark().Replace(Stem(path), ""), "").Trim(' ', '-', '_', '.');

    /// <summary>Whether the name says nothing of whose it is, as a portal's default does.</summary>
    public static bool IsAnonymous(string path) =>
        Owner(path).ToLowerInvariant() is "" or "usage" or "data" or "download" or "history" or "electric" or "meter";

    /// <summary>Whether a browser or a file manager has named it as a second copy.</summary>
    public static bool IsCopy(string path) => CopyMark().IsMatch(Stem(path));

    /// <summary>A number as the ending is part of the name, as in <c>usage 12.03.2024</c>.</summary>
    private static bool EndsInNumber(string path) =>
        Path.GetExtension(path) is [_, _, ..] ending && ending[1..].All(char.IsAsciiDigit);

    [GeneratedRegex(@"( ?\(\d+\)|[ _-]+(copy|kopie|copie|copia)( \d+)?)+$", RegexOptions.IgnoreCase)]
    private static partial Regex CopyMark();

    [GeneratedRegex(
        @"[ _.-]*(?<![\p{L}\d])(\d\d?[-_.]\d\d?[-_.](19|20)?\d\d|(19|20)\d\d([-_.]?\d\d){0,5}|q[1-4]|to|part ?\d+"
            + "|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
            + @"|nov(ember)?|dec(ember)?|import|export|consumption|bezug|verbrauch|einspeisung)(?![\p{L}\d])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Parts();
}
