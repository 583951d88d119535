using System.Runtime.InteropServices;

namespace Exchange.Rules;

/// <summary>
/// The trades of the slots that are not settled yet. It reuses the lists of settled slots, so a run allocates nothing.
/// </summary>
internal sealed class TradeLog
{
    private readonly List<SlotTrades> _slots = [];

    /// <summary>Starts the list of a slot, in place of one whose traders have all been settled.</summary>
    public SlotTrades Open(Slot slot, int participants)
    {
        var trades = Find(slot) ?? _slots.Find(static one => one.IsSettled);
        if (trades is null)
        {
            _slots.Add(trades = new SlotTrades());
        }

        trades.Reset(slot, participants);
        return trades;
    }

    /// <returns>Null if nobody traded in the slot, or all who did have been settled.</returns>
    public SlotTrades? Find(Slot slot)
    {
        foreach (var trades in CollectionsMarshal.AsSpan(_slots))
        {
            if (trades.Slot == slot)
            {
                return trades;
            }
        }

        return null;
    }
}

/// <summary>One slot's trades in the order in which they were booked, and chained by member.</summary>
internal sealed class SlotTrades
{
    private readonly List<MemberTrade> _trades = [];

    // Each holds one more than the place of a trade: a member's last, and the one before a given trade; else 0.
    private readonly List<int> _previous = [];
    private int[] _last = [];
    private int _unsettled;

    public Slot Slot { get; private set; }

    public IReadOnlyList<MemberTrade> All => _trades;

    /// <summary>
    /// After an outage report: of each trade, the energy that was stopped and that stood in an island.
    /// </summary>
    public List<(Energy Stopped, Energy Islanded)> Splits { get; } = [];

    public bool IsSettled => _unsettled == 0;

    /// <summary>The place of an unsettled member's last trade, or -1.</summary>
    public int LastOf(int participant) => participant < _last.Length ? _last[participant] - 1 : -1;

    /// <summary>The place of the same member's trade before a given one, or -1.</summary>
    public int Before(int place) => _previous[place] - 1;

    public ReadOnlySpan<MemberTrade> From(int first) => CollectionsMarshal.AsSpan(_trades)[first..];

    public void Reset(Slot slot, int participants)
    {
        (Slot, _unsettled) = (slot, 0);
        _trades.Clear();
        _previous.Clear();
        Buffers.Take(ref _last, participants).Clear();
    }

    public void Add(in MemberTrade trade)
    {
        if (trade.Participant >= _last.Length)
        {
            Array.Resize(ref _last, trade.Participant + 1);
        }

        ref var last = ref _last[trade.Participant];
        _unsettled += last == 0 ? 1 : 0;
        _trades.Add(trade);
        _previous.Add(last);
        last = _trades.Count;
    }

    /// <summary>Adds the prices of an unsettled member's trades to its position.</summary>
    public void NotePrices(int participant, in Rate rate, ref PricedPosition position)
    {
        var trades = CollectionsMarshal.AsSpan(_trades);
        for (var place = LastOf(participant); place >= 0; place = Before(place))
        {
            position.NotePrice(trades[place].Energy, trades[place].Paid, rate);
        }
    }

    /// <summary>The sum of an unsettled member's trades.</summary>
    public Energy NetOf(int participant)
    {
        var net = Energy.Zero;
        for (var place = LastOf(participant); place >= 0; place = Before(place))
        {
            net += _trades[place].Energy;
        }

        return net;
    }

    public void MarkSettled(int participant)
    {
        if (LastOf(participant) >= 0)
        {
            _last[participant] = 0;
            _unsettled--;
        }
    }
}
