namespace Exchange.Simulator.Results;

/// <summary>What a reader must know before trusting a saving. The table and the report both say it.</summary>
internal static class Caveats
{
    public static IEnumerable<string> Of(Summary summary)
    {
        if (summary.Community.Charges.Count == 0)
        {
            var untaxed = summary.Community.Vat == 0 ? "network charges, levies and VAT" : "network charges and levies";
            yield return $"Energy from peers is taken to be free of {untaxed}. If it is not, set 'tariff.charges'.";
        }

        if (summary.Forecast != "perfect" && summary.Indicators.WorseOff is > 0 and var losers)
        {
            var who = losers == 1 ? "1 participant pays" : $"{losers:N0} participants pay";
            yield return $"{who} more than alone; trades made on a wrong forecast lose money. "
                + (summary.Community.SharedKwh == 0
                    ? "'sharing' allots energy by the meters afterwards, and needs no forecast."
                    : "With 'market.mechanism: none' there is only 'sharing', which needs no forecast.");
        }
    }
}
