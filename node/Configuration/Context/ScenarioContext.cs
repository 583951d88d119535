using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// What a key can refer to while it is read. A scenario's loader fills it from top to bottom, and it is complete before
/// the keys of devices and other sections are read. For a node's file it holds only the folder and the warnings.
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

    internal string Currency { get; set; } = "EUR";

    /// <summary>Whether the currency's unit is worth about a euro, so that a price in cents stands out.</summary>
    internal bool HasCents => Currency.ToUpperInvariant()
        is "EUR" or "€" or "USD" or "GBP" or "£" or "CHF" or "AUD" or "NZD" or "CAD";

    internal bool HasMeterFiles { get; set; }

    internal LoadCache Files { get; init; } = new();

    /// <summary>Whether the rules of <see cref="Node.Configuration.NodeFile"/> apply.</summary>
    internal bool IsNodeFile { get; init; }

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Adds a sentence to the scenario's warnings, once.</summary>
    public void Warn(string message)
    {
        if (_warned.Add(message))
        {
            _warnings.Add(message);
        }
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
