using System.Numerics;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>Gives the plain integers of the ABI their units.</summary>
internal static class AbiNumbers
{
    /// <summary>No market reaches this slot. Capping later ones at it keeps sums of slots from overflowing.</summary>
    private const int FarthestSlot = 1 << 30;

    public static Slot AsSlot(long number) => new((int)Math.Min(number, FarthestSlot));

    /// <summary>Reads a slot that is stored as its number plus one, so that zero can mean none.</summary>
    public static Slot? AsOptionalSlot(long numberPlusOne) => numberPlusOne == 0 ? null : AsSlot(numberPlusOne) - 1;

    public static Energy AsEnergy(BigInteger wattHours) => new((long)wattHours);

    public static Price AsPrice(BigInteger millionths) => new((long)millionths);

    public static Money AsMoney(BigInteger billionths) => new((Int128)billionths);

    /// <summary>The 32 bytes of an unsigned number.</summary>
    public static Hash AsWord(BigInteger number)
    {
        Span<byte> word = stackalloc byte[Hash.Size];
        number.TryWriteBytes(word, out _, isUnsigned: true);
        word.Reverse();
        return new Hash(word);
    }
}
