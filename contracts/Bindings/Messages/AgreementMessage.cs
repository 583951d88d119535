using System.Buffers.Binary;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>
/// Which party, if either, signed an agreement with <see cref="AgreementMessage.Anyone"/> as the other.
/// </summary>
public enum Offerer : byte
{
    Neither,
    Buyer,
    Seller,
}

/// <summary>A forward or an option, signed by the owners of both parties.</summary>
public sealed record AgreementMessage(Agreement Terms) : IMessage
{
    /// <summary>In place of the other party, it makes a signed offer open to any member.</summary>
    public const int Anyone = -1;

    private static readonly Hash s_type = Hash.Keccak(
        "Agreement(uint8 kind,uint32 buyer,uint32 seller,uint32 first,uint32 slots,uint32[] shape,int64 base,"
        + "int64 perDegree,int32 baseTemperature,int64 min,int64 max,uint128 premium,int64 margin,uint32 expires,"
        + "uint64 nonce)");

    /// <summary>The struct hashes under which recorded terms may have been offered: by name, or to anyone.</summary>
    public static Hash[] HashesOfOffers(Agreement terms) =>
    [
        new AgreementMessage(terms).StructHash(),
        new AgreementMessage(terms with { Buyer = Anyone }).StructHash(),
        new AgreementMessage(terms with { Seller = Anyone }).StructHash(),
    ];

    public Hash StructHash()
    {
        var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], s_type);
        hasher.Add((int)Terms.Kind);
        hasher.Add((uint)Terms.Buyer);
        hasher.Add((uint)Terms.Seller);
        hasher.Add((uint)Terms.First.Number);
        hasher.Add(Terms.Slots);
        hasher.Add(ShapeHash());
        hasher.Add(Terms.Price.Base.Millionths);
        hasher.Add(Terms.Price.PerDegree.Millionths);
        hasher.Add(Terms.Price.Reference.Millidegrees);
        hasher.Add(Terms.Price.Min.Millionths);
        hasher.Add(Terms.Price.Max.Millionths);
        hasher.Add(Terms.Premium.Billionths);
        hasher.Add(Terms.Margin.Millionths);
        hasher.Add((uint)Terms.Expires.Number);
        hasher.Add(Terms.Nonce);
        return hasher.Finish();
    }

    private Hash ShapeHash()
    {
        var words = new byte[Terms.Shape.Count * Hash.Size];
        for (var i = 0; i < Terms.Shape.Count; i++)
        {
            BinaryPrimitives.WriteInt64BigEndian(words.AsSpan(((i + 1) * Hash.Size) - 8), Terms.Shape[i].WattHours);
        }

        return Hash.Keccak(words);
    }
}

/// <summary>Ends a recorded agreement, signed by the owners of both parties.</summary>
public readonly record struct CancelMessage(int Id) : IMessage
{
    private static readonly Hash s_type = Hash.Keccak("Cancel(uint32 id)");

    public Hash StructHash() => StructHasher.OfIntegers(s_type, Id);
}

/// <summary>A slot's temperature, signed by the oracle.</summary>
public readonly record struct TemperatureMessage(Slot Slot, Temperature Temperature) : IMessage
{
    private static readonly Hash s_type = Hash.Keccak("Temperature(uint32 slot,int32 millidegrees)");

    public Hash StructHash() => StructHasher.OfIntegers(s_type, (uint)Slot.Number, Temperature.Millidegrees);
}
