using Exchange.Node.Chain;
using Exchange.Node.Tenders;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>The <see cref="DealingKeys"/> of a node's file, checked against its site and its clock.</summary>
internal static class DealingConfig
{
    // A name keeps its line, for the error if the registry lacks it.
    private static readonly Kind<Setting> s_name = new(
        setting => setting.Text is null ? throw setting.Error("A list of names cannot hold that.") : setting,
        BasicKind.Text.Schema);

    private static readonly Key<TenderEntry<Setting>?> s_tender = DealingKeys.Tender(
        BasicKind.Either(text: s_name.Select<IReadOnlyList<Setting>>(name => [name]), list: BasicKind.List(s_name)));

    public static IReadOnlyList<Key> Keys { get; } = [s_tender, DealingKeys.Quote, DealingKeys.Lots, DealingKeys.Hedge];

    /// <returns>Null if the node has no role. Otherwise its roles, given the registry that names generators.</returns>
    public static Func<MarketView, DealerSettings>? Read(Settings root, bool hasSite, NodeClock clock)
    {
        if (Keys.FirstOrDefault(key => root.Read(key) is not null) is not { } role)
        {
            return null;
        }

        if (!hasSite)
        {
            throw root.Error(role, "With no site, the node has no energy to deal in.", "Add 'site'.");
        }

        if (clock != NodeClock.Own)
        {
            throw root.Error(role, "A driven node is given its roles.", $"Remove '{role.Name}' or 'clock'.");
        }

        var tender = root.Get(s_tender, null);
        var roles = new DealerSettings(
            null, root.Find(DealingKeys.Quote), root.Get(DealingKeys.Lots, null), root.Get(DealingKeys.Hedge, null));
        return market => roles with { Tender = tender is null ? null : WithGenerators(tender, market) };
    }

    private static TenderSettings WithGenerators(TenderEntry<Setting> tender, MarketView market) =>
        tender.Settings with { Generators = [.. tender.From.Select(name => Find(name, market)).Distinct()] };

    private static int Find(Setting name, MarketView market) =>
        Enumerable.Range(0, market.MemberCount).Select(number => market.MemberAt(number)!)
            .FirstOrDefault(member => member.Terms.Name == name.Text)?.Number
        ?? throw name.Error($"No member is named '{name.Text}'.", "See `exchange wallet participants`.");
}
