using System.Buffers.Binary;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>Signed orders as <c>IClearing</c> takes them, one after another.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PackedOrders
{
    private const int SignatureAt = 8;
    private const int HeaderSize = SignatureAt + Signature.Size;

    public static byte[] Pack(IReadOnlyCollection<Signed<OrderMessage>> orders)
    {
        var bytes = new byte[orders.Sum(order => HeaderSize + order.Message.Steps.Length)];
        var rest = bytes.AsSpan();
        foreach (var (order, signature) in orders)
        {
            BinaryPrimitives.WriteInt32BigEndian(rest, order.Participant);
            BinaryPrimitives.WriteUInt16BigEndian(rest[4..], checked((ushort)order.Revision));
            rest[6] = (byte)order.Carrier;
            rest[7] = checked((byte)(order.Steps.Length / PackedSteps.StepSize));
            signature.CopyTo(rest[SignatureAt..]);
            order.Steps.CopyTo(rest[HeaderSize..]);
            rest = rest[(HeaderSize + order.Steps.Length)..];
        }

        return bytes;
    }

    /// <summary>Reads orders for as long as they are whole.</summary>
    public static List<Signed<OrderMessage>> Unpack(Slot slot, ReadOnlySpan<byte> bytes)
    {
        List<Signed<OrderMessage>> orders = [];
        while (bytes.Length >= HeaderSize && HeaderSize + (bytes[7] * PackedSteps.StepSize) is var end
            && end <= bytes.Length)
        {
            var order = new OrderMessage(
                BinaryPrimitives.ReadInt32BigEndian(bytes),
                slot,
                BinaryPrimitives.ReadUInt16BigEndian(bytes[4..]),
                (Carrier)bytes[6],
                bytes[HeaderSize..end].ToArray());
            orders.Add(new(order, new Signature(bytes[SignatureAt..HeaderSize])));
            bytes = bytes[end..];
        }

        return orders;
    }
}
