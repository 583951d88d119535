using System.Numerics;
using Nethereum.ABI;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

/// <summary>
/// Checks the offsets and lengths in bytes from anyone. Nethereum's decoder would allocate whatever they claim.
/// </summary>
internal static class AbiBounds
{
    public static bool Fit(Parameter[] parameters, ReadOnlySpan<byte> data) =>
        FitInSequence(TypesOf(parameters), data);

    private static bool FitInSequence(IEnumerable<ABIType> types, ReadOnlySpan<byte> data)
    {
        var head = 0;
        foreach (var type in types)
        {
            var size = type.IsDynamic() ? Hash.Size : type.FixedSize;
            if (head + size > data.Length)
            {
                return false;
            }

            if (type.IsDynamic() && !(SizeAt(data[head..], data.Length) is { } offset && Fits(type, data[offset..])))
            {
                return false;
            }

            head += size;
        }

        return true;
    }

    private static bool Fits(ABIType dynamic, ReadOnlySpan<byte> data) =>
        (dynamic, SizeAt(data, data.Length - Hash.Size)) switch
        {
            (TupleType tuple, _) => FitInSequence(TypesOf(tuple.Components), data),
            (ArrayType list, { } length) =>
                FitInSequence(Enumerable.Repeat(list.ElementType, length), data[Hash.Size..]),
            (_, var length) => length is not null,
        };

    private static int? SizeAt(ReadOnlySpan<byte> data, int most) =>
        data.Length >= Hash.Size
        && new BigInteger(data[..Hash.Size], isUnsigned: true, isBigEndian: true) is var size
        && size <= most
            ? (int)size
            : null;

    private static IEnumerable<ABIType> TypesOf(Parameter[] parameters) =>
        parameters.Select(parameter => parameter.ABIType);
}
