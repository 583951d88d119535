namespace Exchange.Rules;

public enum AgreementKind : byte
{
    Forward,

    /// <summary>The buyer holds the right to take energy at the strike.</summary>
    Call,

    /// <summary>The seller holds the right to deliver energy at the strike.</summary>
    Put,
}

/// <summary>A forward or an option, as both parties sign it.</summary>
/// <param name="Kind">Whether it always delivers, or when its holder exercises it.</param>
/// <param name="Buyer">The number of the participant that takes the energy.</param>
/// <param name="Seller">The number of the participant that gives it.</param>
/// <param name="First">Its first slot.</param>
/// <param name="Slots">How many slots it runs for.</param>
/// <param name="Shape">The energy in each slot from the first, repeating; one value makes it flat.</param>
/// <param name="Price">The price, or an option's strike.</param>
public sealed record Agreement(
    AgreementKind Kind, int Buyer, int Seller, Slot First, int Slots, IReadOnlyList<Energy> Shape, IndexedPrice Price)
{
    public const int MaxShape = 672;

    /// <summary>What an option's holder pays its writer at signing.</summary>
    public Money Premium { get; init; }

    /// <summary>
    /// What each party locks for each kWh still to come; at least <see cref="IndexedPrice.Extreme"/>.
    /// </summary>
    public Price Margin { get; init; } = Price.Extreme;

    /// <summary>The last slot before whose gate it can be recorded; never after <see cref="First"/>.</summary>
    public Slot Expires { get; init; } = First;

    /// <summary>Tells apart two agreements with the same terms. Each can be recorded once.</summary>
    public ulong Nonce { get; init; }

    public Slot End => First + Slots;

    public int Holder => Kind == AgreementKind.Put ? Seller : Buyer;

    public int Writer => Kind == AgreementKind.Put ? Buyer : Seller;

    public Energy EnergyIn(Slot slot) =>
        slot < First || slot >= End ? Energy.Zero : Shape[(slot - First) % Shape.Count];

    /// <summary>The energy of this slot and all later ones.</summary>
    public Energy EnergyFrom(Slot slot) => EnergyOfFirst(Slots) - EnergyOfFirst(Math.Clamp(slot - First, 0, Slots));

    private Energy EnergyOfFirst(int slots)
    {
        var (rounds, rest) = Math.DivRem(slots, Shape.Count);
        long total = 0;
        for (var i = 0; i < Shape.Count; i++)
        {
            total += Shape[i].WattHours * (i < rest ? rounds + 1 : rounds);
        }

        return new Energy(total);
    }
}
