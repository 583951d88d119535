using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>A value that changes at announced slots, as <c>Timeline.sol</c> keeps it.</summary>
internal sealed class Timeline<T>(T first)
{
    private readonly List<Slot> _slots = [default];
    private readonly List<T> _values = [first];

    /// <summary>Sets the value from a slot on, in place of all that was announced for that slot or later.</summary>
    public void Publish(Slot from, T value)
    {
        var at = _slots.BinarySearch(from);
        at = at < 0 ? ~at : at;
        _slots.RemoveRange(at, _slots.Count - at);
        _values.RemoveRange(at, _values.Count - at);
        _slots.Add(from);
        _values.Add(value);
    }

    public T In(Slot slot) => _values[IndexOf(slot)];

    /// <summary>The values that hold in any slot from one up to another.</summary>
    public IEnumerable<T> During(Slot first, Slot end) => _values[IndexOf(first)..(IndexOf(end - 1) + 1)];

    /// <summary>Drops the values that held only before a slot.</summary>
    public void Forget(Slot before)
    {
        var count = IndexOf(before);
        _slots.RemoveRange(0, count);
        _values.RemoveRange(0, count);
    }

    private int IndexOf(Slot slot) => _slots.BinarySearch(slot) is var at && at >= 0 ? at : Math.Max(0, ~at - 1);
}
