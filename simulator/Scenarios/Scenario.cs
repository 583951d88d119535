using System.Diagnostics.CodeAnalysis;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Scenarios;

/// <summary>A forward or an option, and the slot before whose gate its parties sign it.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "Signed by its parties, not a signed number.")]
public sealed record SignedAgreement(Slot Signed, Agreement Agreement);

/// <summary>A scenario that has been read and checked in full. It is immutable.</summary>
public sealed class Scenario
{
    public required string Name { get; init; }

    public required ulong Seed { get; init; }

    public required Calendar Calendar { get; init; }

    public required MarketSetup Market { get; init; }

    /// <summary>The link above each zone while nothing has failed, by zone number.</summary>
    public required IReadOnlyList<Link> Links { get; init; }

    /// <summary>By tariff number; 0 is the community's.</summary>
    public required IReadOnlyList<Tariff> Tariffs { get; init; }

    /// <summary>In registry order. The market's setup also lists their companions for heat.</summary>
    public required IReadOnlyList<ParticipantSettings> Participants { get; init; }

    /// <summary>In the order of signing.</summary>
    public required IReadOnlyList<SignedAgreement> Agreements { get; init; }

    /// <summary>What was assumed or repaired in loading, as sentences.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The top-level keys.</summary>
    public required Settings Settings { get; init; }

    /// <summary>What it was loaded from, every <c>--set</c> included.</summary>
    public required ScenarioSource Source { get; init; }

    /// <summary>The scenario loaded afresh with one more <c>KEY=VALUE</c>. Its files are not read again.</summary>
    /// <param name="assignment">As for <c>--set</c>.</param>
    /// <param name="origin">Where errors should point, if not at <c>--set</c>.</param>
    public Scenario With(string assignment, Origin? origin = null) => Source.With(assignment, origin).Load();

    /// <summary>The same, from the key and value of a <c>set</c> event.</summary>
    public Scenario With(string key, YamlValue value) => Source.With(new Assignment(key, value)).Load();

    /// <summary>
    /// Reads YAML typed while the scenario runs, such as an event, with this scenario's names and times.
    /// </summary>
    public T Read<T>(Kind<T> kind, string yaml, string source) =>
        kind.Read(new Setting(YamlReader.ReadInline(yaml, new Origin(source)), "", Settings.Context));

    /// <summary>The value of one of <see cref="Sections.OfScenario"/>.</summary>
    public T Get<T>(Key<T> key) => Settings.Get(key);
}
