using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>Finds and reads the data files that a scenario names.</summary>
internal static class DataFiles
{
    /// <summary>Reads a file once for each set of options.</summary>
    public static DataFile Read(this LoadCache cache, string path, ReadOptions options)
    {
        // Records compare a dictionary by reference, so the columns go into the key as text.
        var columns = string.Join('\n', options.Columns.OrderBy(column => column.Key, StringComparer.Ordinal));
        return cache.Once(
            (path, options with { Columns = options.Columns.Clear() }, columns), () => DataFile.Read(path, options));
    }

    /// <summary>Null where UTC is only the default, so that a file which needs a zone says what was assumed.</summary>
    public static DateTimeZone? StatedZone(this ScenarioContext context) =>
        context.Root.Has(TimeKeys.TimeZone) ? context.TimeZone : null;

    /// <summary>A path as written, made relative to the working folder. Either slash separates folders.</summary>
    public static string Resolve(this ScenarioContext context, Setting setting, string path)
    {
        if (path.Any(char.IsControl))
        {
            throw setting.Expected("a path", "Write it with '/', or without double quotes.");
        }

        path = path.Replace('\\', '/');
        var beside = Path.Combine(context.Folder, path);
        var typed = setting.Value.Origin.Folder is { } other ? Path.Combine(other, path) : beside;
        return Path.Exists(beside) || !Path.Exists(typed) ? beside : typed;
    }

    public static string ExistingFile(this ScenarioContext context, Setting setting, string written)
    {
        var path = context.Resolve(setting, written);
        if (File.Exists(path) || Archives.Holder(path) is not null)
        {
            return path;
        }

        var parent = Path.GetDirectoryName(Path.GetFullPath(path));
        var siblings = Directory.Exists(parent) ? Directory.GetFiles(parent, "*", new EnumerationOptions()) : [];
        var nearest = Spelling.Nearest(
            Path.GetFileName(path), siblings.Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal));
        throw Directory.Exists(path)
            ? setting.Error($"'{Spelling.Short(written)}' is a folder, where a file is expected.")
            : setting.Error(
                $"There is no file '{path}'.",
                nearest is null ? "Paths are relative to the scenario." : $"Did you mean '{nearest}'?");
    }
}
