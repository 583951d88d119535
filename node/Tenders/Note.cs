using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Node.Tenders;

/// <summary>A tender is answered by a quote, an offer by a bid, and an award by a confirmation; or declined.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum NoteKind
{
    Tender,
    Quote,
    Offer,
    Bid,
    Award,
    Confirm,
    Decline,
}

/// <summary>What is being agreed. The buyer awards <see cref="DayAhead"/>, and the seller all others.</summary>
public enum Deal
{
    DayAhead,
    Lot,

    /// <summary>A consumer sells back to its generator what a lot has replaced.</summary>
    Return,
    Forward,
    Call,
    Put,
}

/// <summary>Why a node declines.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Objection
{
    None,
    NotDealing,
    NoCapacity,
    NoNeed,
    TooDear,
    LowRating,
    NoRoute,

    /// <summary>The award is not what was quoted or bid.</summary>
    OtherTerms,
}

/// <summary>One message from a node to another about slots that begin with the open one.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Deal">What it is about.</param>
/// <param name="From">The sender's participant number.</param>
/// <param name="To">The receiver's.</param>
/// <param name="Slot">The first slot of delivery.</param>
/// <param name="Curve">The energy in each slot from that one.</param>
/// <param name="Prices">One for each slot in a quote, none in a tender or a refusal, and otherwise one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Note(NoteKind Kind, Deal Deal, int From, int To, Slot Slot, Energy[] Curve, Price[] Prices)
{
    /// <summary>Marks an agreement as made by notes. The nonce's last byte is the deal.</summary>
    private const ulong Mark = 0x4445_414C_0000_0000;

    /// <summary>An option's premium for each kWh.</summary>
    public Price Premium { get; init; }

    public Objection Objection { get; init; }

    /// <summary>On a chain, a confirmation's signature of the agreement.</summary>
    public Signature Signature { get; init; }

    public Energy Total => Sum(Curve);

    /// <summary>Its one price, or the mean of a quote's.</summary>
    public Price Price => Prices is [var only] ? only : Mean(Prices, Curve);

    /// <summary>What a curve costs at a price for each slot.</summary>
    public static Money Cost(Price[] prices, Energy[] curve) =>
        curve.Zip(prices, (energy, price) => energy * price).Aggregate(Money.Zero, (sum, cost) => sum + cost);

    /// <summary>The one price at which it costs the same, to the nearest millionth.</summary>
    public static Price Mean(Price[] prices, Energy[] curve) => Sum(curve) is { WattHours: > 0 } total
        ? Price.FromPerKilowattHour(Cost(prices, curve).Amount / total.KilowattHours)
        : Price.Zero;

    /// <summary>Whether an agreement came of this kind of deal.</summary>
    public static bool Made(Agreement terms, Deal deal) => terms.Nonce == Mark + (ulong)deal;

    /// <summary>The same curve and prices, going back.</summary>
    public Note Reply(NoteKind kind) => this with { Kind = kind, From = To, To = From, Signature = default };

    public Note Decline(Objection objection) =>
        new(NoteKind.Decline, Deal, To, From, Slot, [], []) { Objection = objection };

    /// <summary>The agreement that an award proposes, which both parties work out alike.</summary>
    public Agreement Terms()
    {
        var (buyer, seller) = Deal == Deal.DayAhead ? (From, To) : (To, From);
        var kind = Deal switch
        {
            Deal.Call => AgreementKind.Call,
            Deal.Put => AgreementKind.Put,
            _ => AgreementKind.Forward,
        };
        var shape = Curve.All(energy => energy == Curve[0]) ? Curve[..1] : Curve;
        return new Agreement(kind, buyer, seller, Slot, Curve.Length, shape, IndexedPrice.Fixed(Price))
        {
            Premium = Total * Premium,
            Nonce = Mark + (ulong)Deal,
        };
    }

    public NoteSummary Summarise() => new(Kind, Deal, From, To, Total, Prices is [] ? null : Price, Objection);

    private static Energy Sum(Energy[] curve) => new(curve.Sum(energy => energy.WattHours));
}

/// <summary>A note in totals, as a log keeps it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct NoteSummary(
    NoteKind Kind, Deal Deal, int From, int To, Energy Energy, Price? Price, Objection Objection);
