namespace Exchange.Rules;

/// <summary>Turns shares as people write them into the whole numbers that the contract holds.</summary>
internal static class MemberShares
{
    public const decimal Largest = 1_000_000_000;

    /// <summary>Only the proportions count. They stay exact unless they need more than nine digits.</summary>
    public static uint[] AsWholeNumbers(IReadOnlyCollection<decimal> shares)
    {
        var (scale, largest) = (1m, shares.Max());
        while (largest * scale * 10 <= Largest && shares.Any(share => !decimal.IsInteger(share * scale)))
        {
            scale *= 10;
        }

        return [.. shares.Select(share => (uint)Math.Round(share * scale))];
    }
}
