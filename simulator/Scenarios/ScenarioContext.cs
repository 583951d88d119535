using Exchange.Rules;
using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// What a key may lean on while it is read. The loader fills it from top to bottom, and all of it is there by the time
/// that the keys of <see cref="Sections"/> are read.
/// </summary>
public sealed class ScenarioContext(string folder)
{
    private readonly List<string> _warnings = [];
    private readonly HashSet<string> _warned = [];
    private Dictionary<string, int> _participantNumbers = [];

    /// <summary>The folder that paths are relative to.</summary>
    public string Folder { get; } = folder;

    /// <summary>The scenario's top-level keys.</summary>
    public Settings Root { get; internal set; } = null!;

    public ulong Seed { get; internal set; }

    public DateTimeZone TimeZone { get; internal set; } = DateTimeZone.Utc;

    public Calendar Calendar { get; internal set; } = null!;

    /// <summary>Parents first; a zone's number is its place here.</summary>
    public IReadOnlyList<Zone> Zones { get; internal set; } = [];

    public IReadOnlyList<ParticipantSettings> Participants
    {
        get;
        internal set
        {
            field = value;
            _participantNumbers = value.ToDictionary(
                participant => participant.Name, participant => participant.Number);
        }
    } = [];

    /// <summary>The year on which all files are laid, if the scenario asks for that.</summary>
    public int? Year { get; internal set; }

    /// <summary>Null where UTC is only the default, so that a file which needs a zone says what was assumed.</summary>
    internal DateTimeZone? StatedZone => Root.Has(TimeKeys.TimeZone) ? TimeZone : null;

    internal bool HasMeterFiles { get; set; }

    internal DataFiles Files { get; init; } = new();

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Adds a sentence to the scenario's warnings, once.</summary>
    public void Warn(string message)
    {
        if (_warned.Add(message))
        {
            _warnings.Add(message);
        }
    }

    /// <summary>A path as written, made relative to the working folder. Either slash separates folders.</summary>
    internal string Resolve(Setting setting, string path)
    {
        if (path.Any(char.IsControl))
        {
            throw setting.Expected("a path", "Write it with '/', or without double quotes.");
        }

        path = path.Replace('\\', '/');
        var beside = Path.Combine(Folder, path);
        var typed = setting.Value.Origin.Folder is { } other ? Path.Combine(other, path) : beside;
        return Path.Exists(beside) || !Path.Exists(typed) ? beside : typed;
    }

    internal string ExistingFile(Setting setting, string written)
    {
        var path = Resolve(setting, written);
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

    internal int ParticipantNumber(Setting setting, string name) =>
        _participantNumbers.TryGetValue(name, out var number)
            ? number
            : throw setting.Error(
                $"There is no participant '{Spelling.Short(name)}'.", Spelling.Suggest(name, _participantNumbers.Keys));

    internal int ZoneNumber(Setting setting, string name)
    {
        for (var number = 0; number < Zones.Count; number++)
        {
            if (Zones[number].Name == name)
            {
                return number;
            }
        }

        throw setting.Error(
            $"There is no zone '{Spelling.Short(name)}'.", Spelling.Suggest(name, Zones.Select(zone => zone.Name)));
    }
}
