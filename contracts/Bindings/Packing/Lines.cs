using System.Buffers.Binary;
using System.Numerics;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>One step of a cleared book with what it won, as <c>TradeLine.sol</c> packs it.</summary>
/// <param name="Owner">The participant's number.</param>
/// <param name="Step">What it offered, clipped to its limits.</param>
/// <param name="Filled">What it traded.</param>
/// <param name="Paid">What it paid; negative if it earned.</param>
public readonly record struct TradeLine(int Owner, Step Step, Energy Filled, Money Paid)
{
    private const int PaidBits = 88;

    internal static TradeLine Read(Hash word)
    {
        Span<byte> bytes = stackalloc byte[Hash.Size];
        word.CopyTo(bytes);
        return new TradeLine(
            BinaryPrimitives.ReadInt32BigEndian(bytes[15..]),
            PackedSteps.Read(bytes[19..]),
            new Energy(BinaryPrimitives.ReadUInt32BigEndian(bytes[11..])),
            new Money(BinaryPrimitives.ReadInt128BigEndian(bytes) >> (128 - PaidBits)));
    }

    /// <summary>Adds each line of a later round, which has no energy of its own, to the line of its step.</summary>
    internal static List<TradeLine> SumByStep(List<TradeLine> lines)
    {
        var later = lines.Where(line => line.Step.Energy == Energy.Zero).ToLookup(line => (line.Owner, line.Step));
        return later.Count == 0 ? lines :
        [
            .. lines.Where(line => line.Step.Energy > Energy.Zero).Select(line =>
                later[(line.Owner, line.Step with { Energy = Energy.Zero })].Aggregate(
                    line, (sum, more) => sum with { Filled = sum.Filled + more.Filled, Paid = sum.Paid + more.Paid })),
        ];
    }

    /// <summary>A step as <c>BookEntry.sol</c> packs it.</summary>
    internal static BigInteger WordOf(BookEntry entry)
    {
        Span<byte> bytes = stackalloc byte[Hash.Size];
        BinaryPrimitives.WriteInt32BigEndian(bytes[12..], entry.Owner);
        BinaryPrimitives.WriteUInt16BigEndian(bytes[16..], (ushort)entry.Zone);
        bytes[18] = (byte)entry.Tier;
        PackedSteps.Write(entry.Step, bytes[19..]);
        return new BigInteger(bytes, isUnsigned: true, isBigEndian: true);
    }

    internal BigInteger ToWord()
    {
        Span<byte> bytes = stackalloc byte[Hash.Size];
        BinaryPrimitives.WriteInt128BigEndian(bytes, Paid.Billionths << (128 - PaidBits));
        BinaryPrimitives.WriteUInt32BigEndian(bytes[11..], (uint)Filled.WattHours);
        BinaryPrimitives.WriteInt32BigEndian(bytes[15..], Owner);
        PackedSteps.Write(Step, bytes[19..]);
        return new BigInteger(bytes, isUnsigned: true, isBigEndian: true);
    }
}

/// <summary>One settled reading.</summary>
/// <param name="Participant">Its number.</param>
/// <param name="Net">What the meter signed, or the default.</param>
/// <param name="Residual">What was left after its trades, and what that cost.</param>
/// <param name="Standby">What it earned for keeping a reserve.</param>
public readonly record struct SettledLine(int Participant, Energy Net, Residual Residual, Money Standby)
{
    /// <summary>Reads the words of a <c>Settled</c> event, as <c>SettledLines.sol</c> packs them.</summary>
    internal static List<SettledLine> ReadAll(IEnumerable<Hash> words)
    {
        List<SettledLine> lines = [];
        var bytes = new byte[2 * Hash.Size];
        using var word = words.GetEnumerator();
        while (word.MoveNext())
        {
            Array.Clear(bytes);
            word.Current.CopyTo(bytes);
            if (bytes[Hash.Size - 1] != 0 && word.MoveNext())
            {
                word.Current.CopyTo(bytes.AsSpan(Hash.Size));
            }

            lines.Add(Read(bytes));
        }

        return lines;
    }

    private static SettledLine Read(ReadOnlySpan<byte> bytes)
    {
        var toSupplier = new Money(BinaryPrimitives.ReadInt128BigEndian(bytes[16..]) >> 8);
        var residual = new Residual(
            new Energy(BinaryPrimitives.ReadInt64BigEndian(bytes[8..])),
            new Energy(BinaryPrimitives.ReadInt64BigEndian(bytes[32..])),
            toSupplier + new Money(BinaryPrimitives.ReadInt128BigEndian(bytes[48..])),
            toSupplier);
        return new SettledLine(
            BinaryPrimitives.ReadInt32BigEndian(bytes),
            new Energy(BinaryPrimitives.ReadInt32BigEndian(bytes[4..])),
            residual,
            new Money(BinaryPrimitives.ReadUInt64BigEndian(bytes[40..])));
    }
}

/// <summary>An order that a clearer submitted, and what the contract made of it.</summary>
public readonly record struct IncludedOrder(int Participant, int Revision, Verdict Verdict)
{
    internal const int Size = 7;

    internal static IncludedOrder Read(byte[] bytes) => new(
        BinaryPrimitives.ReadInt32BigEndian(bytes),
        BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(4)),
        (Verdict)bytes[6]);
}
