using Exchange.Rules;

namespace Exchange.Wallet.Commands;

/// <summary>
/// Pairs each payout of the old market with a deposit of the same amount in the new one, so that a repeated move pays
/// in only what is still in the wallet.
/// </summary>
internal sealed class Transfers
{
    public Transfers(IEnumerable<Money> withdrawn, IEnumerable<Money> deposited)
    {
        Outstanding = [.. withdrawn.Where(amount => amount > Money.Zero)];
        Total = Outstanding.Aggregate(Money.Zero, (sum, amount) => sum + amount);
        foreach (var amount in deposited)
        {
            Outstanding.Remove(amount);
        }
    }

    public Money Total { get; }

    public List<Money> Outstanding { get; }
}
