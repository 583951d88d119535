using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Faults;

public sealed partial record Timing
{
    [Obsolete("Pass a SeededRandom.")]
    public Spell? First(long now, Dice dice) => First(now, dice.Random);

    [Obsolete("Pass a SeededRandom.")]
    public Spell? After(Spell spell, Dice dice) => After(spell, dice.Random);
}
