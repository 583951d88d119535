namespace Exchange.Rules;

/// <summary>Shares an amount by weight. Rounding the running total keeps the sum exact.</summary>
internal struct ProRata(Energy amount, Energy totalWeight)
{
    private long _weight;
    private long _given;

    /// <summary>The part of a slot's energy that falls between two of its seconds.</summary>
    public static Energy Between(Energy energy, int from, int to, int slotSeconds) =>
        new(Scale(energy.WattHours, to, slotSeconds) - Scale(energy.WattHours, from, slotSeconds));

    public Energy Next(Energy weight)
    {
        if (weight == Energy.Zero)
        {
            return weight;
        }

        _weight += weight.WattHours;
        var before = _given;
        _given = Scale(amount.WattHours, _weight, totalWeight.WattHours);
        return new Energy(_given - before);
    }

    private static long Scale(long value, long part, long whole) =>
        part == 0 ? 0 : part == whole ? value : (long)(Math.BigMul(value, part) / whole);
}
