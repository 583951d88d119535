using System.Text.Json;
using Exchange.Bindings;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Google.Protobuf;
using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Tenders;

/// <summary>
/// Converts the messages of dealing to protobuf and back. Reading one checks it, and throws INVALID_ARGUMENT.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class NoteWire
{
    private static readonly JsonSerializerOptions s_json = new() { IgnoreReadOnlyProperties = true };

    /// <summary>The bytes that a note's sender signs.</summary>
    public static NoteMessage ToWire(this Note note) => new(new V1.Note
    {
        Kind = (V1.Note.Types.Kind)note.Kind,
        Deal = (V1.Note.Types.Deal)note.Deal,
        From = note.From,
        To = note.To,
        Slot = note.Slot.Number,
        WattHours = { note.Curve.Select(energy => energy.WattHours) },
        Prices = { note.Prices.Select(price => price.Millionths) },
        Premium = note.Premium.Millionths,
        Reason = (V1.Note.Types.Reason)note.Objection,
        AgreementSignature = note.Kind == NoteKind.Confirm ? note.Signature.ToWire() : ByteString.Empty,
    }.ToByteString());

    public static V1.SignedNote ToWire(this Signed<NoteMessage> note) =>
        new() { Note = note.Message.Bytes, Signature = note.Signature.ToWire() };

    /// <summary>Reads a note, whoever signed it.</summary>
    public static Note FromWire(this V1.SignedNote wire)
    {
        var note = Parse(wire.Note);
        var (kind, deal, objection) = ((NoteKind)note.Kind, (Deal)note.Deal, (Objection)note.Reason);
        var (slots, limit) = (note.WattHours.Count, Price.Limit.Millionths);
        Require(Enum.IsDefined(kind) && Enum.IsDefined(deal) && Enum.IsDefined(objection), "It is of no known kind.");
        Require(
            note is { From: >= 0, To: >= 0, Slot: >= 0 } && note.From != note.To, "It needs two members and a slot.");
        Require(slots <= Agreement.MaxShape, $"A curve has at most {Agreement.MaxShape} slots.");
        Require(note.WattHours.All(energy => energy >= 0), "A curve cannot be negative.");
        Require(kind == NoteKind.Decline || note.WattHours.Any(energy => energy > 0), "A curve needs some energy.");
        Require(note.Prices.Count == PricesIn(kind, slots), "It has too many prices or too few.");
        Require(
            note.Prices.Append(note.Premium).All(price => price >= -limit && price <= limit), "A price is too large.");
        Require(
            note.Premium == 0 || (note.Premium > 0 && deal is Deal.Call or Deal.Put),
            "Only an option has a premium, and it is not negative.");
        Energy[] curve = [.. note.WattHours.Select(Messages.Bounded)];
        Price[] prices = [.. note.Prices.Select(price => new Price(price))];
        return new Note(kind, deal, note.From, note.To, new Slot(note.Slot), curve, prices)
        {
            Premium = new Price(note.Premium),
            Objection = objection,
            Signature = kind == NoteKind.Confirm ? note.AgreementSignature.ToSignature() : default,
        };
    }

    internal static V1.DealTurn ToWire(this Turn request, long block) => new()
    {
        Step = (V1.DealTurn.Types.Step)request.Step,
        Slot = request.Slot.Number,
        DaySlots = request.DaySlots,
        HourSlots = request.HourSlots,
        Settings = JsonSerializer.Serialize(request.Settings, s_json),
        Block = block,
    };

    internal static Turn FromWire(this V1.DealTurn request)
    {
        var settings = JsonSerializer.Deserialize<DealerSettings>(request.Settings, s_json);
        Require(
            request is { Slot: >= 0, DaySlots: >= 0, HourSlots: >= 0 }
                && Math.Max(request.DaySlots, request.HourSlots) <= Agreement.MaxShape
                && Enum.IsDefined(request.Step),
            $"A turn needs a known step, a slot, and at most {Agreement.MaxShape} slots to deal in.");
        Require(
            settings is { Quote: null or { CapacityKw: > 0 } }
                && new[] { settings.Tender?.Generators, settings.Lots?.Bidders, settings.Hedge?.Peers }
                    .All(peers => peers is not { Count: > Limits.PeersAsked }),
            $"A turn needs settings, with a capacity above zero and at most {Limits.PeersAsked} peers to ask.");
        return new Turn((DealStep)request.Step, new Slot(request.Slot), request.DaySlots, request.HourSlots, settings!);
    }

    internal static V1.DealReport ToWire(this TurnReport report) => new()
    {
        Lines = { report.Notes.Select(ToWire) },
        Refusals = { report.Refusals },
        Again = report.Again,
        Won = { report.Won.Select(price => price.Millionths) },
        Transactions = report.Spent.Transactions,
        GasUsed = report.Spent.GasUsed,
    };

    internal static TurnReport FromWire(this V1.DealReport wire)
    {
        var report = new TurnReport { Again = wire.Again, Spent = (wire.Transactions, wire.GasUsed) };
        report.Won = [.. wire.Won.Select(price => new Price(price))];
        report.Refusals.AddRange(wire.Refusals);
        report.Notes.AddRange(wire.Lines.Select(line => new NoteSummary(
            (NoteKind)line.Kind,
            (Deal)line.Deal,
            line.From,
            line.To,
            new Energy(line.WattHours),
            line.HasPrice ? new Price(line.Price) : null,
            (Objection)line.Reason)));
        return report;
    }

    private static V1.DealReport.Types.Line ToWire(NoteSummary note)
    {
        var line = new V1.DealReport.Types.Line
        {
            Kind = (V1.Note.Types.Kind)note.Kind,
            Deal = (V1.Note.Types.Deal)note.Deal,
            From = note.From,
            To = note.To,
            WattHours = note.Energy.WattHours,
            Reason = (V1.Note.Types.Reason)note.Objection,
        };
        if (note.Price is { } price)
        {
            line.Price = price.Millionths;
        }

        return line;
    }

    private static int PricesIn(NoteKind kind, int slots) => kind switch
    {
        NoteKind.Tender or NoteKind.Decline => 0,
        NoteKind.Quote => slots,
        _ => 1,
    };

    private static V1.Note Parse(ByteString bytes)
    {
        try
        {
            return V1.Note.Parser.ParseFrom(bytes);
        }
        catch (InvalidProtocolBufferException)
        {
            throw Messages.Refusal(StatusCode.InvalidArgument, "The signed bytes are not a note.");
        }
    }
}

/// <summary>A serialised note, as its sender's owner signs it. No contract accepts this type.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct NoteMessage(ByteString Bytes) : Bindings.IMessage
{
    private static readonly Hash s_type = Hash.Keccak("Note(bytes note)");

    public Hash StructHash()
    {
        var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], s_type);
        hasher.Add(Hash.Keccak(Bytes.Span));
        return hasher.Finish();
    }
}
