namespace Exchange.Simulator.Scenarios;

/// <inheritdoc cref="SeededRandom"/>
[Obsolete("Use SeededRandom.")]
public readonly struct Dice
{
    public Dice(ulong seed, string name) => Random = new SeededRandom(seed, name);

    internal Dice(SeededRandom random) => Random = random;

    internal SeededRandom Random { get; }

    public Dice For(string name) => new(Random.For(name));

    public ulong Bits(long index) => Random.Bits(index);

    public double Uniform(long index) => Random.Uniform(index);

    public double Between(long index, double least, double most) => Random.Between(index, least, most);

    public int Below(long index, int count) => Random.Below(index, count);

    public bool Chance(long index, double probability) => Random.Chance(index, probability);

    public double Normal(long index) => Random.Normal(index);
}
