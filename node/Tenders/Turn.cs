using Exchange.Rules;

namespace Exchange.Node.Tenders;

/// <summary>The steps of dealing before one gate, in their order.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum DealStep
{
    /// <summary>Read the site's forecast and the market, and from then on answer peers.</summary>
    Open,

    /// <summary>Ask generators for the day, and award the cheapest.</summary>
    Tender,

    /// <summary>Offer the day's surplus to others who hedge.</summary>
    Hedge,

    /// <summary>Auction the hour's surplus.</summary>
    Auction,

    /// <summary>Sell back to the generator what lots have replaced.</summary>
    Return,
}

/// <summary>Asks a node to take one step of dealing. It says nothing of what any other node wants.</summary>
/// <param name="Step">What to do.</param>
/// <param name="Slot">The open slot.</param>
/// <param name="DaySlots">How many slots a tender or hedge covers; none unless a day begins.</param>
/// <param name="HourSlots">How many a lot covers; none unless an hour begins.</param>
/// <param name="Settings">The node's own parts.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Turn(DealStep Step, Slot Slot, int DaySlots, int HourSlots, DealerSettings Settings)
{
    /// <summary>How far the node must look ahead.</summary>
    public int Slots => Math.Max(DaySlots, HourSlots);
}

/// <summary>What came of a step of dealing.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TurnReport
{
    /// <summary>Each note that the node sent, followed by its answer if one came.</summary>
    public List<NoteSummary> Notes { get; } = [];

    /// <summary>Agreements that the market refused to record, as sentences.</summary>
    public List<string> Refusals { get; } = [];

    /// <summary>Whether its award fell through, so that it wants to take the step again.</summary>
    public bool Again { get; set; }

    /// <summary>The price for each slot in the quote that won its tender, for its site to plan by.</summary>
    public IReadOnlyList<Price> Won { get; set; } = [];

    /// <summary>What it sent to the chain.</summary>
    public (long Transactions, long GasUsed) Spent { get; set; }

    /// <summary>Has a node take a step until no award falls through, and joins the notes and refusals.</summary>
    internal static async ValueTask<TurnReport> RepeatAsync(Func<ValueTask<TurnReport>> take)
    {
        var whole = await take();
        while (whole.Again)
        {
            var next = await take();
            whole.Notes.AddRange(next.Notes);
            whole.Refusals.AddRange(next.Refusals);
            (whole.Again, whole.Won) = (next.Again, next.Won);
        }

        return whole;
    }
}
