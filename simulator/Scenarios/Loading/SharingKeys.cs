using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Scenarios;

/// <summary>The keys under <c>sharing</c>, and a participant's <c>share</c>.</summary>
internal static class SharingKeys
{
    private static readonly Key<SharingKey> s_key = Key.Default(
        "key",
        Kind.Choice<SharingKey>(),
        "dynamic",
        "How a surplus is allotted: by need, by fixed shares, or by shares first and then by need.");

    private static readonly Key<Series?> s_price = Key.Default(
        "price",
        new Kind<Series?>(setting => IsMid(setting) ? null : Kind.Prices.Read(setting), Kind.Prices.Schema),
        "mid",
        "What a shared kWh costs: a price, or 'mid' for midway between the community's import and export prices.");

    private static readonly Key<SharingScope> s_scope = Key.Default(
        "scope", Kind.Choice<SharingScope>(), "zone", "Whether each zone shares by itself, or all zones as one.");

    public static readonly Key<Settings> Section = Key.Optional(
        "sharing",
        Kind.Map([s_key, s_price, s_scope], settings => settings),
        "Shares what members gave and took beyond their trades, after each slot and by their meters.");

    public static readonly Key<decimal> Share = Key.Optional(
        "share",
        Kind.Exact(0, MemberShares.Largest),
        "Its weight under the static and cascading keys. Give it for all who have a load, or for none.");

    /// <returns>Null for midway between the community's tariffs, and in a scenario without sharing.</returns>
    public static Series? PriceOf(Scenario scenario) => scenario.Settings.Find(Section)?.Get(s_price, null);

    public static SharingSetup? Read(Settings root, Tariff community)
    {
        var members = root.Context.Participants;
        var first = members.FirstOrDefault(member => member.Settings.Has(Share));
        if (root.Find(Section) is not { } sharing)
        {
            first?.Settings.At(Share).Warn("This has no effect without 'sharing'.");
            return null;
        }

        if (sharing.Get(s_price, null) is { } price
            && (price.Min > community.Import.Max || price.Max < community.Export.Min))
        {
            sharing.At(s_price).Warn(
                "This is never between the community's export and import prices, so nobody on its tariff will share. "
                + "Prices are per kWh, in whole units of the currency.");
        }

        var rules = new SharingRules(sharing.Get(s_key), sharing.Get(s_scope));
        return new SharingSetup(
            rules,
            first is null ? [.. members.Select(member => HasLoad(member) ? 1u : 0u)] : ReadShares(members, first));
    }

    private static uint[] ReadShares(IReadOnlyList<ParticipantSettings> members, ParticipantSettings first)
    {
        if (members.FirstOrDefault(member => !member.Settings.Has(Share) && HasLoad(member)) is { } without)
        {
            throw without.Settings.Error(
                $"{without.Name} has a load but no 'share', though {first.Name} has one.",
                "Give a 'share' to everyone who has a load, or to nobody, which makes them equal.");
        }

        decimal[] shares = [.. members.Select(member => member.Settings.Get(Share, 0))];
        return shares.Any(share => share > 0)
            ? MemberShares.AsWholeNumbers(shares)
            : throw first.Settings.At(Share).Error(
                "Every share is zero, so nobody could be allotted anything.",
                "Give at least one member a share above zero, or leave all shares out, which makes them equal.");
    }

    private static bool IsMid(Setting price) => "mid".Equals(price.Text, StringComparison.OrdinalIgnoreCase);

    private static bool HasLoad(ParticipantSettings member) =>
        member.MeterLoad?.Max > 0 || Sections.PeakDeviceLoad(member) > 0;
}
