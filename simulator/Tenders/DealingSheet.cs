using Exchange.Node.Sites;
using Exchange.Node.Tenders;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Tenders;

/// <summary>The part of a slot's sheet that only a scenario with tenders, lots or hedges has.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DealingSheet(SlotSheet sheet, int participants)
{
    /// <summary>From the world: the parts that each node plays; null for none.</summary>
    public DealerSettings?[] Parts { get; internal set; } = [];

    /// <summary>From the world: how many slots the day has, if one begins with this slot.</summary>
    public int DaySlots { get; internal set; }

    /// <summary>From the world: how many slots the hour has, if one begins and anyone auctions lots.</summary>
    public int HourSlots { get; internal set; }

    /// <summary>From the world: what each of those nodes' sites expects of these slots.</summary>
    public Expectation[][] Forecasts { get; } = [.. Enumerable.Repeat(Array.Empty<Expectation>(), participants)];

    /// <summary>From the market: the notes that passed between nodes before this slot's gate.</summary>
    public List<NoteSummary> Notes { get; } = [];

    /// <summary>From the market: the prices by slot of each quote that won a tender before this gate.</summary>
    public List<(int Consumer, IReadOnlyList<Price> Prices)> Won { get; } = [];

    public bool IsDue => DaySlots + HourSlots > 0;

    /// <summary>The nodes that play a part and are up.</summary>
    public IEnumerable<int> Dealers =>
        Enumerable.Range(0, Parts.Length).Where(number => Parts[number] is not null && !sheet.Down[number]);

    public Turn TurnOf(int participant, DealStep step) =>
        new(step, sheet.Slot, DaySlots, HourSlots, Parts[participant]!);

    /// <summary>Once all have opened, has the nodes take every step of dealing.</summary>
    /// <param name="slotSeconds">The slot's length, since who goes first moves on with each hour and day.</param>
    /// <param name="take">Has a participant's node take a step.</param>
    public async ValueTask GiveTurnsAsync(int slotSeconds, Func<int, Turn, ValueTask<TurnReport>> take)
    {
        foreach (var step in Enum.GetValues<DealStep>())
        {
            await PlayAsync(step, slotSeconds, take);
        }
    }

    /// <summary>
    /// Has the nodes take one step, one node at a time, so that no result depends on which message is quicker. It
    /// passes nothing from one node to another.
    /// </summary>
    internal async ValueTask PlayAsync(DealStep step, int slotSeconds, Func<int, Turn, ValueTask<TurnReport>> take)
    {
        int[] nodes = [.. Dealers.Where(number => Plays(Parts[number]!, step))];
        var hour = (long)sheet.Slot.Number * slotSeconds / 3600;
        var first = step is DealStep.Tender or DealStep.Hedge ? hour / 24 : hour + (hour / 24);
        for (var place = 0; place < nodes.Length; place++)
        {
            var node = nodes[(first + place) % nodes.Length];
            var report = await TurnReport.RepeatAsync(() => take(node, TurnOf(node, step)));
            Notes.AddRange(report.Notes);
            sheet.Refusals.AddRange(report.Refusals);
            if (report.Won.Count > 0)
            {
                Won.Add((node, report.Won));
            }
        }
    }

    private bool Plays(DealerSettings parts, DealStep step) => step switch
    {
        DealStep.Tender => DaySlots > 0 && parts.Tender is not null,
        DealStep.Hedge => DaySlots > 0 && parts.Hedge is not null,
        DealStep.Auction => HourSlots > 0 && parts.Lots is not null,
        DealStep.Return => HourSlots > 0 && parts.Tender is { BidsForLots: true },
        _ => false,
    };
}
