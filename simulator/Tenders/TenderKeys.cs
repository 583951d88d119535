using Exchange.Node.Configuration;
using Exchange.Node.Tenders;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Tenders;

/// <summary>The <see cref="DealingKeys"/> of a participant, checked against the rest of its scenario.</summary>
internal static class TenderKeys
{
    /// <summary>With slots this long, the longest day still fits in one agreement's shape.</summary>
    private const int ShortestSlotSeconds = 180;

    public static Key<TenderSettings?> Tender { get; } = Checked(
        DealingKeys.Tender(Kind.List(Kind.Participant.Select(RequireQuote)))
            .Select((entry, _) => entry is null ? null : entry.Settings with { Generators = entry.From }),
        "nobody has 'quote' or 'lots'",
        atLeast: 1,
        DealingKeys.Quote,
        DealingKeys.Lots);

    public static Key<QuoteSettings> Quote { get; } =
        Checked(DealingKeys.Quote, "nobody has 'tender'", atLeast: 1, Tender);

    public static Key<LotSettings?> Lots { get; } =
        Checked(DealingKeys.Lots, "nobody has 'tender', and so nobody bids", atLeast: 1, Tender);

    public static Key<HedgeSettings?> Hedge { get; } =
        Checked(DealingKeys.Hedge, "nobody else has 'hedge'", atLeast: 2, DealingKeys.Hedge);

    /// <summary>The participant's roles, with no peers yet but the generators that it names; null for none.</summary>
    public static DealerSettings? Of(ParticipantSettings participant)
    {
        var entry = participant.Settings;
        var roles = new DealerSettings(
            entry.Get(Tender, null), entry.Find(Quote), entry.Get(Lots, null), entry.Get(Hedge, null));
        return roles is (null, null, null, null) ? null : roles;
    }

    /// <summary>Refuses a role if slots are too short, and warns if too few participants have a counterpart.</summary>
    private static Key<T> Checked<T>(Key<T> key, string lack, int atLeast, params Key[] counterparts) =>
        key.Select((role, setting) =>
        {
            if (role is not null && setting.Context.Calendar.SlotSeconds < ShortestSlotSeconds)
            {
                throw setting.Error(
                    $"A day of these slots does not fit in the {Agreement.MaxShape} of one forward.",
                    "Make 'slot' 3m or longer.");
            }

            var others = setting.Context.Participants.Where(other => counterparts.Any(other.Settings.Has));
            if (role is not null && !others.Skip(atLeast - 1).Any())
            {
                setting.Warn($"This has no effect: {lack}.");
            }

            return role;
        });

    private static int RequireQuote(int generator, Setting setting) =>
        setting.Context.Participants[generator] is var named && named.Settings.Has(Quote)
            ? generator
            : throw setting.Error($"{named.Name} answers no tenders.", "Give it a 'quote', or leave it out here.");
}
