using System.Globalization;
using Exchange.Bindings;
using Exchange.Node.Sites;
using Exchange.Rules;
using Google.Protobuf;
using Grpc.Core;

namespace Exchange.Node.Wire;

/// <summary>
/// Turns the market's values into protobuf messages and back. Messages come from anyone, so reading one checks all
/// that the contract would, and throws INVALID_ARGUMENT.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Messages
{
    public static V1.Order ToWire(this Signed<OrderMessage> order)
    {
        var message = order.Message;
        message.TryGetCurve(out var curve);
        return new V1.Order
        {
            Participant = message.Participant,
            Slot = message.Slot.Number,
            Revision = message.Revision,
            Carrier = (int)message.Carrier,
            Steps = { curve.ToWire() },
            Signature = order.Signature.ToWire(),
        };
    }

    public static Signed<OrderMessage> FromWire(this V1.Order order)
    {
        Require(order is { Participant: >= 0, Slot: >= 0 }, "Participants and slots are numbered from 0.");
        Require(order.Revision is >= 0 and <= ushort.MaxValue, "A revision is from 0 to 65,535.");
        Require(order.Carrier is (int)Carrier.Electricity or (int)Carrier.Heat, "There is no such carrier.");
        var message = new OrderMessage(
            order.Participant, new Slot(order.Slot), order.Revision, (Carrier)order.Carrier, order.Steps.FromWire());
        return new(message, order.Signature.ToSignature());
    }

    public static V1.Receipt ToWire(this Signed<ReceiptMessage> receipt) => new()
    {
        Participant = receipt.Message.Participant,
        Slot = receipt.Message.Slot.Number,
        Revision = receipt.Message.Revision,
        Signature = receipt.Signature.ToWire(),
    };

    public static Signed<ReceiptMessage> FromWire(this V1.Receipt receipt) => new(
        new ReceiptMessage(receipt.Participant, new Slot(receipt.Slot), receipt.Revision),
        receipt.Signature.ToSignature());

    public static V1.Reading ToWire(this Signed<ReadingMessage> reading) => new()
    {
        Participant = reading.Message.Participant,
        Slot = reading.Message.Slot.Number,
        Net = reading.Message.Reading.Net.WattHours,
        Outage = reading.Message.Reading.Outage.WattHours,
        OutageSeconds = reading.Message.Reading.OutageSeconds,
        Reserve = reading.Message.Reading.Reserve.WattHours,
        Signature = reading.Signature.ToWire(),
        IsEstimate = reading.Message.IsEstimate,
    };

    public static Signed<ReadingMessage> FromWire(this V1.Reading reading)
    {
        Require(reading is { Participant: >= 0, Slot: >= 0 }, "Participants and slots are numbered from 0.");
        Require(reading.OutageSeconds >= 0, "An outage cannot last less than no time.");
        var measured = new Reading(
            Bounded(reading.Net), Bounded(reading.Outage), reading.OutageSeconds, Bounded(reading.Reserve));
        var message = new ReadingMessage(reading.Participant, new Slot(reading.Slot), measured);
        return new(message with { IsEstimate = reading.IsEstimate }, reading.Signature.ToSignature());
    }

    public static V1.Award ToWire(this Award award) => new()
    {
        Bought = award.Bought.WattHours,
        Sold = award.Sold.WattHours,
        ContractBought = award.ContractBought.WattHours,
        ContractSold = award.ContractSold.WattHours,
        Paid = award.Paid.Billionths.ToString(CultureInfo.InvariantCulture),
    };

    public static Award FromWire(this V1.Award award)
    {
        var isNumber =
            Int128.TryParse(award.Paid, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var paid);
        Require(isNumber, "Money is a whole number of billionths.");
        return new(new(award.Bought), new(award.Sold), new(award.ContractBought), new(award.ContractSold), new(paid));
    }

    public static V1.Outlook ToWire(this in Outlook outlook) => new()
    {
        Net = outlook.Net.WattHours,
        Reserve = outlook.Reserve.WattHours,
        Flexibility = { outlook.Flexibility.ToWire() },
        PeerAdvantage = outlook.Peers.Advantage.Millionths,
        NetMetered = outlook.Peers.IsNetMetered,
    };

    public static Outlook FromWire(this V1.Outlook outlook) => new()
    {
        Net = Bounded(outlook.Net),
        Reserve = Bounded(outlook.Reserve),
        Flexibility = outlook.Flexibility.FromWire(),
        Peers = new(Price.Clamp(new(outlook.PeerAdvantage), -Price.Limit, Price.Limit), outlook.NetMetered),
    };

    public static V1.Step[] ToWire(this in Curve curve)
    {
        var steps = new V1.Step[curve.Count];
        for (var i = 0; i < steps.Length; i++)
        {
            var (kind, energy, price) = curve.Steps[i];
            steps[i] =
                new() { Kind = (V1.Step.Types.Kind)kind, WattHours = energy.WattHours, Price = price.Millionths };
        }

        return steps;
    }

    public static Curve FromWire(this IReadOnlyList<V1.Step> steps)
    {
        Require(steps.Count <= Curve.MaxSteps, "An order has at most 8 steps.");
        Curve curve = default;
        foreach (var step in steps)
        {
            Require(Enum.IsDefined(step.Kind), "There is no such kind of step.");
            Require(step.WattHours > 0, "A step needs some energy.");
            Require(
                step.Price >= -Price.Limit.Millionths && step.Price <= Price.Limit.Millionths, "A price is too large.");
            curve.Add(new Step((StepKind)step.Kind, Bounded(step.WattHours), new Price(step.Price)));
        }

        return curve;
    }

    public static ByteString ToWire(this Signature signature) => UnsafeByteOperations.UnsafeWrap(signature.ToArray());

    public static Signature ToSignature(this ByteString bytes)
    {
        Require(Signature.TryRead(bytes.Span, out var signature), "A signature has 64 or 65 bytes.");
        return signature;
    }

    /// <summary>What a service throws to turn a call down.</summary>
    public static RpcException Refusal(StatusCode code, string reason) => new(new Status(code, reason));

    internal static Energy Bounded(long wattHours)
    {
        var limit = Energy.SlotLimit.WattHours;
        Require(wattHours >= -limit && wattHours <= limit, "No participant can have more than 2 GWh in a slot.");
        return new Energy(wattHours);
    }

    private static void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw Refusal(StatusCode.InvalidArgument, rule);
        }
    }
}
