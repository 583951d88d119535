using Exchange.Rules;

namespace Exchange.Wallet.Auditing;

/// <summary>What the rules make of a market's history.</summary>
/// <param name="Slots">How many slots have settled readings.</param>
/// <param name="Bills">By name, what each participant has paid by the rules; negative if it earned.</param>
/// <param name="Differences">How many times the contracts departed from the rules.</param>
/// <param name="Findings">The first of those, as sentences.</param>
/// <param name="Notes">What could not be checked.</param>
public sealed record AuditReport(
    int Slots,
    IReadOnlyDictionary<string, Money> Bills,
    int Differences,
    IReadOnlyList<string> Findings,
    IReadOnlyList<string> Notes)
{
    public bool Ok => Differences == 0;
}

/// <summary>Collects differences. One wrong rule makes one in every slot, so only the first are kept.</summary>
internal sealed class Findings
{
    private const int MostKept = 50;

    public List<string> First { get; } = [];

    public int Count { get; private set; }

    public void Add(string finding)
    {
        if (Count++ < MostKept)
        {
            First.Add(finding);
        }
    }
}
