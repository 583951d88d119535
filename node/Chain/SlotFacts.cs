using System.Collections.Immutable;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Node.Chain;

/// <summary>
/// What the chain has shown of one slot so far. Each event makes a new one, so the old can be put back.
/// </summary>
internal sealed record SlotFacts
{
    public static SlotFacts None { get; } = new();

    public ImmutableDictionary<int, Signed<OrderMessage>> Posted { get; init; } =
        ImmutableDictionary<int, Signed<OrderMessage>>.Empty;

    public ImmutableDictionary<int, Energy> Exercises { get; init; } = ImmutableDictionary<int, Energy>.Empty;

    public Temperature? Temperature { get; init; }

    public ImmutableList<Delivered> Deliveries { get; init; } = [];

    /// <summary>The pages of every clearer that has tried, each from its last page 0 on.</summary>
    public ImmutableList<OrdersIncluded> Pages { get; init; } = [];

    public Cleared? Cleared { get; init; }

    /// <summary>Whether the cleared trades are booked, which for a large book takes further transactions.</summary>
    public bool IsBooked { get; init; }

    public ImmutableList<int> Victims { get; init; } = [];

    /// <summary>The buyers of reserve whose calls have been lodged.</summary>
    public ImmutableList<int> Callers { get; init; } = [];

    /// <summary>The slot that an event is a fact of, if it is one.</summary>
    public static Slot? SlotOf(MarketEvent happened) => happened switch
    {
        OrderPosted e => e.Order.Message.Slot,
        Exercised e => e.Slot,
        TemperatureReported e => e.Slot,
        Delivered e => e.Slot,
        OrdersIncluded e => e.Slot,
        Cleared e => e.Slot,
        Posted e => e.Slot,
        OmissionProved e => e.Slot,
        CallLodged e => e.Slot,
        _ => null,
    };

    public SlotFacts With(MarketEvent happened) => happened switch
    {
        OrderPosted e => this with { Posted = Posted.SetItem(e.Order.Message.Participant, e.Order) },
        Exercised e => this with { Exercises = Exercises.SetItem(e.Id, e.Energy) },
        TemperatureReported e => this with { Temperature = e.Temperature },
        Delivered e => this with { Deliveries = Deliveries.Add(e) },
        OrdersIncluded e =>
            this with { Pages = Pages.RemoveAll(page => e.Page == 0 && page.Clearer == e.Clearer).Add(e) },
        Cleared e => this with { Cleared = e, IsBooked = !ClearingContract.NeedsPosting(e) },
        Bindings.Events.Posted => this with { IsBooked = true },
        OmissionProved e => this with { Victims = Victims.Add(e.Victim) },
        CallLodged e => this with { Callers = Callers.Add(e.Buyer) },
        _ => this,
    };
}
