using System.Buffers.Binary;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>Signed readings as <c>IExchange.settle</c> takes them, one after another.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PackedReadings
{
    private const int SignatureAt = 20;
    private const int Size = SignatureAt + Signature.Size;

    public static byte[] Pack(IReadOnlyCollection<Signed<ReadingMessage>> readings)
    {
        var bytes = new byte[readings.Count * Size];
        var rest = bytes.AsSpan();
        foreach (var ((participant, _, reading), signature) in readings)
        {
            BinaryPrimitives.WriteInt32BigEndian(rest, participant);
            BinaryPrimitives.WriteInt32BigEndian(rest[4..], checked((int)reading.Net.WattHours));
            BinaryPrimitives.WriteInt32BigEndian(rest[8..], checked((int)reading.Outage.WattHours));
            BinaryPrimitives.WriteInt32BigEndian(rest[12..], reading.OutageSeconds);
            BinaryPrimitives.WriteInt32BigEndian(rest[16..], checked((int)reading.Reserve.WattHours));
            signature.CopyTo(rest[SignatureAt..]);
            rest = rest[Size..];
        }

        return bytes;
    }

    public static List<Signed<ReadingMessage>> Unpack(Slot slot, ReadOnlySpan<byte> bytes)
    {
        List<Signed<ReadingMessage>> readings = [];
        for (; bytes.Length >= Size; bytes = bytes[Size..])
        {
            var reading = new Reading(
                new Energy(BinaryPrimitives.ReadInt32BigEndian(bytes[4..])),
                new Energy(BinaryPrimitives.ReadInt32BigEndian(bytes[8..])),
                (int)Math.Min(BinaryPrimitives.ReadUInt32BigEndian(bytes[12..]), int.MaxValue),
                new Energy(BinaryPrimitives.ReadInt32BigEndian(bytes[16..])));
            var message = new ReadingMessage(BinaryPrimitives.ReadInt32BigEndian(bytes), slot, reading);
            readings.Add(new(message, new Signature(bytes[SignatureAt..Size])));
        }

        return readings;
    }
}
