using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>Equal steps of time, each a whole number of seconds.</summary>
public readonly record struct TimeGrid(Instant Start, Duration Step, int Count)
{
    public Instant End => Start + (Step * Count);
}
