using System.IO.Enumeration;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// Finds the files that <c>meters</c> names: a folder, or a pattern with <c>*</c>, <c>?</c> and <c>**</c>.
/// </summary>
internal static class FilePattern
{
    private const int DeepestFolder = 16;

    private static readonly string[] s_dataEndings =
        ["", ".csv", ".tsv", ".tab", ".txt", ".dat", ".xml", ".xlsx", ".xlsm", ".xls", ".nem12", ".nem", ".zip", ".gz"];

    private static readonly string[] s_notes = ["readme", "license", "licence", "notes", "sources"];

    /// <summary>The paths in ordinal order, which is the same on every system.</summary>
    public static List<string> Find(Setting setting, string pattern)
    {
        var whole = setting.Context.Resolve(setting, pattern);
        if (File.Exists(whole))
        {
            return [whole];
        }

        var steps = pattern.Replace('\\', '/').Split('/');
        var fixedSteps = Directory.Exists(whole) ? steps.Length : steps.TakeWhile(step => !IsPattern(step)).Count();
        var folder = fixedSteps == steps.Length
            ? whole
            : setting.Context.Resolve(setting, string.Concat(steps[..fixedSteps].Select(step => step + "/")));
        string[] rest = fixedSteps == steps.Length ? ["*"] : steps[fixedSteps..];
        var found = Walk(folder, rest, depth: 0).Distinct().Take(ScenarioLimits.Participants + 1).ToList();
        found.Sort((a, b) => string.CompareOrdinal(a.Replace('\\', '/'), b.Replace('\\', '/')));

        // A pattern that names an ending means it; otherwise notes and the like lie among the data.
        if (rest[^1].EndsWith('*'))
        {
            foreach (var other in found.Where(path => !IsData(path)))
            {
                setting.Context.Warn($"{other} is left out: it is not a meter file.");
            }

            found.RemoveAll(path => !IsData(path));
        }

        if (rest is ["*"] && found.Count > 0)
        {
            WarnOfSubfolders(setting, folder);
        }

        return found.Count > 0 ? found : throw setting.Error(
            Directory.Exists(whole) ? $"The folder '{whole}' holds no meter files." : $"No file matches '{whole}'.",
            "Paths are relative to the scenario; '**' looks in subfolders too.");
    }

    public static bool IsData(string path) =>
        s_dataEndings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
        && !s_notes.Contains(Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a folder was written by <c>--out</c>.</summary>
    public static bool IsResults(string folder) => File.Exists(Path.Combine(folder, "summary.json"));

    public static bool IsPattern(string text) => text.AsSpan().ContainsAny('*', '?');

    private static void WarnOfSubfolders(Setting setting, string folder)
    {
        var holders = Walk(folder, ["*", "*"], depth: 0).Where(IsData).Select(path => Path.GetDirectoryName(path)!);
        foreach (var inner in holders.Distinct().Where(path => !IsResults(path)).Order(StringComparer.Ordinal))
        {
            setting.Context.Warn($"The folder {inner} is left out. To look in subfolders too, set 'meters' to **.");
        }
    }

    private static IEnumerable<string> Walk(string folder, string[] steps, int depth)
    {
        var here = new DirectoryInfo(folder == "" ? "." : folder);
        if (!here.Exists || depth > DeepestFolder)
        {
            return [];
        }

        // Hidden files and the lock files of spreadsheets are never data.
        var entries = here.EnumerateFileSystemInfos("*", new EnumerationOptions())
            .Where(entry => !entry.Name.StartsWith('.') && !entry.Name.StartsWith("~$", StringComparison.Ordinal));
        if (steps[0] == "**")
        {
            return Walk(folder, steps.Length > 1 ? steps[1..] : ["*"], depth).Concat(entries
                .Where(entry => entry is DirectoryInfo { LinkTarget: null } && !IsResults(entry.FullName))
                .SelectMany(entry => Walk(Path.Combine(folder, entry.Name), steps, depth + 1)));
        }

        var matches = entries.Where(entry => FileSystemName.MatchesSimpleExpression(steps[0], entry.Name));
        return steps.Length == 1
            ? matches.OfType<FileInfo>().Select(file => Path.Combine(folder, file.Name))
            : matches.OfType<DirectoryInfo>()
                .SelectMany(sub => Walk(Path.Combine(folder, sub.Name), steps[1..], depth + 1));
    }
}
