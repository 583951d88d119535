using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Faults;

/// <summary>One spell of an event, in seconds from the scenario's start. <c>Number</c> counts them from 0.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Spell(long Start, long End, long Number);

/// <summary>When an event happens, in seconds from the scenario's start.</summary>
/// <param name="At">When it, or its repetition, begins; null for as soon as it is known.</param>
/// <param name="Length">How long a spell lasts, or does on average.</param>
/// <param name="Every">From one start to the next, or the mean of that; null if it happens once.</param>
/// <param name="Until">No spell starts from here on.</param>
/// <param name="Random">Whether the gaps and lengths are drawn from exponential distributions.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial record Timing(
    long? At, long Length, long? Every = null, long Until = Timing.Never, bool Random = false)
{
    /// <summary>Later than any run ends, with room to add to it.</summary>
    public const long Never = long.MaxValue / 4;

    /// <summary>The first spell of an event that became known at <paramref name="now"/>.</summary>
    public Spell? First(long now, SeededRandom random)
    {
        var start = At ?? now;
        var past = Math.Max(now - start, 0);
        return Random ? Draw(start + past, 0, random) : Planned(start + (past / Every * Every ?? 0), 0);
    }

    public Spell? After(Spell spell, SeededRandom random) => Every switch
    {
        null => null,
        _ when Random => Draw(spell.End, spell.Number + 1, random),
        { } every => Planned(spell.Start + every, spell.Number + 1),
    };

    private static long Exponential(long mean, double uniform) =>
        Math.Max(1, (long)Math.Round(-mean * Math.Log(1 - uniform)));

    private Spell? Planned(long start, long number) => start < Until ? new Spell(start, start + Length, number) : null;

    private Spell? Draw(long from, long number, SeededRandom random)
    {
        var start = from + Exponential(Every!.Value - Length, random.Uniform(2 * number));
        var end = start + Exponential(Length, random.Uniform((2 * number) + 1));
        return start < Until ? new Spell(start, end, number) : null;
    }
}
