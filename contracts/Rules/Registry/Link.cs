namespace Exchange.Rules;

/// <summary>
/// The link above a zone during one slot. At a root it is the grid, and only <paramref name="Cut"/> counts.
/// </summary>
/// <param name="Up">The most that peers may send out of the zone in the slot.</param>
/// <param name="Down">The most that peers may send into it.</param>
/// <param name="Fee">What each kWh pays to cross; never negative.</param>
/// <param name="Cut">Whether it is out of service, which takes both limits to zero.</param>
public readonly record struct Link(Energy Up, Energy Down, Price Fee, bool Cut = false)
{
    /// <summary>A limit that no book reaches.</summary>
    public static Energy NoLimit => new((1L << 56) - 1);

    public static Link Free => new(NoLimit, NoLimit, Price.Zero);
}
