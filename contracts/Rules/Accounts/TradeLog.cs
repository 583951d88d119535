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

    public bool IsSettled => _unsettled == 0;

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

    /// <summary>Adds the prices of a member's trades to its position, and counts the member as settled.</summary>
    public void Take(int participant, in Rate rate, ref PricedPosition position)
    {
        if (participant >= _last.Length || _last[participant] == 0)
        {
            return;
        }

        var trades = CollectionsMarshal.AsSpan(_trades);
        for (var next = _last[participant]; next > 0; next = _previous[next - 1])
        {
            position.NotePrice(trades[next - 1].Energy, trades[next - 1].Paid, rate);
        }

        _last[participant] = 0;
        _unsettled--;
    }
}
