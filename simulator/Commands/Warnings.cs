using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

/// <summary>Prints warnings without letting a folder of a thousand files bury the result.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Warnings
{
    private const int MostShown = 20;

    public static void Print(IEnumerable<string> warnings)
    {
        var all = warnings.ToList();
        all.Take(MostShown).ToList().ForEach(Output.Warn);
        if (all.Count > MostShown)
        {
            Output.Warn($"There are {all.Count - MostShown:N0} more; --json and --out list all.");
        }
    }
}
