namespace Exchange.Node.Chain;

/// <summary>
/// Makes changes to dictionaries so that those of recent blocks can be taken back after a reorganisation.
/// </summary>
internal sealed class UndoLog
{
    private readonly List<(long Block, Action Undo)> _changes = [];

    /// <summary>The block that changes now belong to; null for blocks too old to be undone.</summary>
    public long? Block { get; set; }

    public void Set<TKey, TValue>(Dictionary<TKey, TValue> map, TKey key, TValue value)
        where TKey : notnull
    {
        if (Block is { } block)
        {
            _changes.Add((block, map.TryGetValue(key, out var old) ? () => map[key] = old : () => map.Remove(key)));
        }

        map[key] = value;
    }

    public void UndoAfter(long block)
    {
        while (_changes.Count > 0 && _changes[^1].Block > block)
        {
            _changes[^1].Undo();
            _changes.RemoveAt(_changes.Count - 1);
        }
    }

    public void ForgetUpTo(long block) =>
        _changes.RemoveRange(
            0, _changes.FindIndex(change => change.Block > block) is >= 0 and var kept ? kept : _changes.Count);
}
