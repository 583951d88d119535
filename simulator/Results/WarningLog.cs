namespace Exchange.Simulator.Results;

/// <summary>A run's warnings. Repeats are counted and the list is bounded, so that a long run stays small.</summary>
internal sealed class WarningLog
{
    private const int MostKinds = 100;
    private const string Overflow = "Further warnings were left out.";

    /// <summary>How often each was given, in the order of first appearance.</summary>
    public OrderedDictionary<string, int> Counts { get; set; } = [];

    public IEnumerable<string> Sentences =>
        Counts.Select(pair => pair.Value == 1 ? pair.Key : $"{pair.Key} ({pair.Value:N0} times)");

    public void Add(string message)
    {
        var key = Counts.Count < MostKinds || Counts.ContainsKey(message) ? message : Overflow;
        Counts[key] = Counts.GetValueOrDefault(key) + 1;
    }
}
