using System.Buffers.Binary;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>
/// A curve as it is signed: for each step its kind (1 byte), watt-hours (4) and price (8), big-endian.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PackedSteps
{
    public const int StepSize = 13;

    public static byte[] Pack(in Curve curve)
    {
        var bytes = new byte[curve.Count * StepSize];
        var rest = bytes.AsSpan();
        foreach (var step in curve.Steps)
        {
            Write(step, rest);
            rest = rest[StepSize..];
        }

        return bytes;
    }

    /// <summary>
    /// Reads bytes from anyone. It accepts only what <see cref="Pack"/> writes for steps within limits.
    /// </summary>
    public static bool TryUnpack(ReadOnlySpan<byte> bytes, out Curve curve)
    {
        curve = default;
        if (bytes.Length % StepSize != 0 || bytes.Length > Curve.MaxSteps * StepSize)
        {
            return false;
        }

        Step? previous = null;
        for (; !bytes.IsEmpty; bytes = bytes[StepSize..])
        {
            var step = Read(bytes);
            if (!WithinLimits(step) || (previous is { } before && !Precedes(before, step)))
            {
                return false;
            }

            curve.Add(step);
            previous = step;
        }

        return true;
    }

    /// <summary>The steps as they were signed, sound or not, for <see cref="OrderScreen"/> to judge.</summary>
    public static Step[] UnpackAsSigned(byte[] bytes) => [.. bytes.Chunk(StepSize).Select(step => Read(step))];

    internal static Step Read(ReadOnlySpan<byte> bytes) => new(
        (StepKind)bytes[0],
        new Energy(BinaryPrimitives.ReadUInt32BigEndian(bytes[1..])),
        new Price(BinaryPrimitives.ReadInt64BigEndian(bytes[5..])));

    internal static void Write(Step step, Span<byte> bytes)
    {
        bytes[0] = (byte)step.Kind;
        BinaryPrimitives.WriteUInt32BigEndian(bytes[1..], checked((uint)step.Energy.WattHours));
        BinaryPrimitives.WriteInt64BigEndian(bytes[5..], step.Price.Millionths);
    }

    private static bool WithinLimits(Step step) =>
        step.Kind <= StepKind.Reserve
        && step.Energy > Energy.Zero && step.Energy <= Energy.SlotLimit
        && step.Price >= -Price.Limit && step.Price <= Price.Limit;

    private static bool Precedes(Step a, Step b) => a.Kind < b.Kind || (a.Kind == b.Kind && a.Price < b.Price);
}
