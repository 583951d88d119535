namespace Exchange.Rules;

public enum Carrier : byte
{
    Electricity,
    Heat,
}

/// <summary>
/// A part of the network with one price. Zones are numbered so that a parent precedes its children. Each carrier has a
/// tree of its own, so the two never trade with each other.
/// </summary>
/// <param name="Name">What people call it.</param>
/// <param name="Parent">The parent's number, or <see cref="NoParent"/> at a root.</param>
/// <param name="Carrier">What flows in it.</param>
public sealed record Zone(string Name, int Parent = Zone.NoParent, Carrier Carrier = Carrier.Electricity)
{
    public const int NoParent = -1;

    public const int MaxCount = 1024;
}
