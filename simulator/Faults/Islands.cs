using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Faults;

/// <summary>Which zones are cut off from the grid, and who shares an island. Its top zone names an island.</summary>
internal sealed class Islands(MarketSetup setup)
{
    private const int OnGrid = -1;

    private readonly int[] _tops = [.. setup.Zones.Select(_ => OnGrid)];
    private readonly List<int>[] _members = [.. setup.Zones.Select(_ => new List<int>())];

    public bool Any { get; private set; }

    /// <summary>By zone: the participants of the island that it tops; none if it tops no island.</summary>
    public ReadOnlySpan<List<int>> Members => _members;

    public bool Holds(int zone) => _tops[zone] != OnGrid;

    public void Update(ReadOnlySpan<bool> cut)
    {
        for (var zone = 0; zone < _tops.Length; zone++)
        {
            var parent = setup.Zones[zone].Parent;
            _tops[zone] = cut[zone] ? zone : parent == Zone.NoParent ? OnGrid : _tops[parent];
            _members[zone].Clear();
        }

        Any = cut.Contains(true);
        for (var i = 0; Any && i < setup.Participants.Count; i++)
        {
            if (_tops[setup.Participants[i].Zone] is not OnGrid and var top)
            {
                _members[top].Add(i);
            }
        }
    }
}
