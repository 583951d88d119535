namespace Exchange.Simulator.Results;

/// <summary>One part of a bill that the contracts do not collect.</summary>
/// <param name="Title">What a table calls it. For a charge it is the user's own text.</param>
/// <param name="Field">Its path in a participant's JSON, which is also its column in CSV.</param>
/// <param name="Amount">What it comes to for a participant.</param>
internal sealed record BillItem(string Title, string Field, Func<ParticipantSummary, decimal> Amount)
{
    /// <summary>Each charge, net metering and VAT; none if the community has none of them.</summary>
    public static List<BillItem> Of(CommunitySummary community)
    {
        List<BillItem> items =
        [
            .. community.Charges.Keys.Select(name =>
                new BillItem(name, $"charges.{name}", totals => totals.Charges.GetValueOrDefault(name))),
        ];
        if (community.NetMetering is not null)
        {
            items.Add(new("Net metering", "net_metering", totals => totals.NetMetering ?? 0));
        }

        if (community.Vat != 0)
        {
            items.Add(new("VAT", "vat", totals => totals.Vat));
        }

        return items;
    }
}
