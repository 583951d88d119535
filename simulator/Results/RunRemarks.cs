using static Exchange.Simulator.Results.BillsTable;

namespace Exchange.Simulator.Results;

/// <summary>The few sentences under the table of bills that say what a run showed.</summary>
internal static class RunRemarks
{
    public static IEnumerable<string> Of(Summary summary)
    {
        var (community, indicators) = (summary.Community, summary.Indicators);
        yield return $"{Traded(community)} {Saving(community, summary.Currency)}";
        if (indicators is { Exchange.SelfSufficiency: { } share, Alone.SelfSufficiency: { } alone })
        {
            yield return $"Self-sufficiency is {share:P0} ({alone:P0} alone); peak import is "
                + $"{Kwh(indicators.Exchange.PeakImportKw)} kW ({Kwh(indicators.Alone.PeakImportKw)} alone).";
        }

        if (community.Heat is { } heat)
        {
            yield return $"Heat, which is in the bills but not in the kWh above: {Kwh(heat.BoughtKwh)} kWh traded, "
                + $"{Kwh(heat.BoilerKwh)} from boilers ({Kwh(heat.BoilerAloneKwh)} alone).";
        }

        if (community.UnservedKwh + community.UnservedAloneKwh > 0)
        {
            yield return $"Unserved load: {Kwh(community.UnservedKwh)} kWh ({Kwh(community.UnservedAloneKwh)} alone). "
                + "A bill puts no price on it.";
        }

        if (community.CurtailedKwh + community.CurtailedAloneKwh > 0)
        {
            yield return $"Curtailed generation: {Kwh(community.CurtailedKwh)} kWh "
                + $"({Kwh(community.CurtailedAloneKwh)} alone).";
        }

        if (community.Fees != 0)
        {
            var verb = community.Fees > 0 ? "took" : "paid";
            yield return $"The grid operator {verb} {Amount(Math.Abs(community.Fees))} {summary.Currency}.";
        }

        if (summary.Frequency is { WithResponse: var with, WithoutResponse: var without } frequency)
        {
            var paid = frequency.Providers.Values.Sum(provider => provider.Earned);
            yield return $"Frequency: {with.MinHz:F2} to {with.MaxHz:F2} Hz "
                + $"({without.MinHz:F2} to {without.MaxHz:F2} with no response); "
                + $"{Count(frequency.Providers.Count, "provider")} earned {Amount(paid)} {summary.Currency}.";
        }

        if (summary.Feeder is { } feeder)
        {
            yield return $"Feeder: {feeder.MinVoltagePu:F3} to {feeder.MaxVoltagePu:F3} pu, "
                + $"{Kwh((decimal)feeder.LossKwh)} kWh lost, "
                + $"limits broken in {Count(feeder.SlotsInViolation, "slot")}.";
        }

        // Sharing needs no forecast, so where nothing else is traded a perfect one flatters nothing.
        var isAllShared = community.SharedKwh > 0 && community.SharedKwh == community.TradedKwh;
        yield return summary.Forecast == "perfect" && !isAllShared
            ? "Forecast: perfect. Real forecasts err, and save less."
            : $"Forecast: {summary.Forecast}.";
        foreach (var caveat in Caveats.Of(summary))
        {
            yield return caveat;
        }

        if (summary.Chain is { } chain)
        {
            yield return $"{(BillItem.Of(community) is [] ? "Bills are" : "The energy's part of the bills is")} "
                + $"from the contract at {chain.Exchange} on chain {chain.ChainId}: "
                + $"{Count(chain.Transactions, "transaction")}, {chain.GasUsed:N0} gas.";
        }
    }

    private static string Traded(CommunitySummary community) => community.SharedKwh switch
    {
        0 => $"Peers traded {Kwh(community.TradedKwh)} kWh.",
        var shared when shared == community.TradedKwh => $"Peers shared {Kwh(shared)} kWh by their meters.",
        var shared => $"Peers traded {Kwh(community.TradedKwh)} kWh, {Kwh(shared)} of it shared by their meters.",
    };

    private static string Saving(CommunitySummary community, string currency)
    {
        var amount = $"{Amount(Math.Abs(community.Saving))} {currency}";
        return community switch
        {
            { Saving: 0 } => "The community pays the same as alone.",
            { Saving: < 0 } => $"The community pays {amount} more than alone.",
            _ when community.BillAlone >= community.Saving =>
                $"The community saves {amount}, {community.Saving / community.BillAlone:P1} of its bill alone.",
            _ => $"The community is {amount} better off than alone.",
        };
    }
}
