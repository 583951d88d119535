namespace Exchange.Simulator.Scenarios;

/// <summary>
/// Random numbers that depend only on a seed, a name and an index. With no state, they are the same in any order of
/// asking and on any thread, and adding a participant changes nobody else's.
/// </summary>
public readonly struct SeededRandom
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private readonly ulong _key;

    public SeededRandom(ulong seed, string name)
    {
        _key = Mix(seed + GoldenGamma);
        foreach (var letter in name)
        {
            _key = Mix((_key ^ letter) + GoldenGamma);
        }
    }

    /// <summary>An independent stream, named for its purpose.</summary>
    public SeededRandom For(string name) => new(_key, name);

    public ulong Bits(long index) => Mix(_key + ((ulong)index * GoldenGamma));

    /// <summary>From 0 up to, but not including, 1.</summary>
    public double Uniform(long index) => (Bits(index) >> 11) * (1.0 / (1UL << 53));

    public double Between(long index, double least, double most) => least + (Uniform(index) * (most - least));

    /// <summary>From 0 to <paramref name="count"/> − 1.</summary>
    public int Below(long index, int count) => (int)Math.BigMul(Bits(index), (ulong)count, out _);

    public bool Chance(long index, double probability) => Uniform(index) < probability;

    /// <summary>
    /// Bell-shaped, with mean 0 and deviation 1. It sums twelve uniform draws, because logarithms and cosines may
    /// differ in their last digit between machines.
    /// </summary>
    public double Normal(long index)
    {
        var bits = Bits(index);
        ulong sum = 0;
        for (var round = 0; round < 3; round++)
        {
            bits = Mix(bits + GoldenGamma);
            sum += (bits & 0xFFFF) + ((bits >> 16) & 0xFFFF) + ((bits >> 32) & 0xFFFF) + (bits >> 48);
        }

        return ((sum + 6) / 65536.0) - 6;
    }

    /// <summary>The output function of SplitMix64.</summary>
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
