using System.IO.Enumeration;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// Finds the files that <c>meters</c> names: a folder, or a pattern with <c>*</c>, <c>?</c> and <c>**</c>.
/// </summary>
internal static class FilePattern
{
    private const int DeepestFolder = 16;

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
            WarnOfLeftOut(setting.Context, found.FindAll(path => !FileNames.IsData(path)), "not a kind of meter file");
            found.RemoveAll(path => !FileNames.IsData(path));
        }

        if (rest is ["*"] && found.Count > 0)
        {
            WarnOfSubfolders(setting, folder);
        }

        return found.Count > 0 ? found : throw setting.Error(
            Directory.Exists(whole) ? $"The folder '{whole}' holds no meter files." : $"No file matches '{whole}'.",
            "Paths are relative to the scenario; '**' looks in subfolders too.");
    }

    /// <summary>One warning for all that are left out for one reason, so that it does not bury the others.</summary>
    public static void WarnOfLeftOut(ScenarioContext context, IReadOnlyList<string> paths, string reason)
    {
        if (paths.Count > 0)
        {
            var names = paths.Select(path => Path.GetRelativePath(Path.Combine(context.Folder, "."), path));
            context.Warn($"Left out ({reason}): {Words.List(names)}.");
        }
    }

    /// <summary>A zip with several files stands for them, as a folder does.</summary>
    public static List<string> Unzip(List<string> paths) => [.. paths.SelectMany(path =>
        path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) && Archives.Members(path) is { Count: > 1 } members
            ? members
            : [path])];

    /// <summary>Whether a pattern takes whatever lies in a place, and not files of one ending.</summary>
    public static bool TakesAll(Setting setting, string pattern) =>
        pattern.EndsWith('*') || pattern.EndsWith(".zip", StringComparison.OrdinalIgnoreCase)
        || Directory.Exists(setting.Context.Resolve(setting, pattern));

    /// <summary>Whether a folder was written by <c>--out</c>.</summary>
    public static bool IsResults(string folder) => File.Exists(Path.Combine(folder, "summary.json"));

    public static bool IsPattern(string text) => text.AsSpan().ContainsAny('*', '?');

    private static void WarnOfSubfolders(Setting setting, string folder)
    {
        var holders = Walk(folder, ["*", "*"], depth: 0).Where(FileNames.IsData)
            .Select(path => Path.GetDirectoryName(path)!);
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

        var entries = here.EnumerateFileSystemInfos("*", new EnumerationOptions())
            .Where(entry => !FileNames.IsHidden(entry.Name));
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
