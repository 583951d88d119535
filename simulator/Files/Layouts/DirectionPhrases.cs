namespace Exchange.Simulator.Files;

/// <summary>
/// Phrases that name who gives or takes, as <see cref="Vocabulary"/> fragments. They decide before any single word:
/// "received" alone is export, but "received from the utility" is import.
/// </summary>
internal static class DirectionPhrases
{
    private const string Grid = "grid|utility|supplier|network|mains|netz|het net|le reseau|la red";
    private const string Customer = "customer|you|kunde|kunden|klant";

    // A bare "from" will not do for the customer, since "usage from customer 12" is no export.
    private const string GivenBy = "delivered by|supplied by|purchased from|bought from|lieferung vom|geleverd door";
    private const string From = GivenBy + "|from|from the|vom|aus dem|van|uit|depuis|desde";
    private const string To = "to|to the|into|into the|ins|ans|an|an das|in das|naar|aan|vers|hacia|received by";

    public static string Import { get; } = $"{Phrases(From, Grid)}|{Phrases(To, Customer)}";

    public static string Export { get; } = $"{Phrases(To, Grid)}|{Phrases(GivenBy, Customer)}";

    private static string Phrases(string prepositions, string parties) => string.Join(
        '|', prepositions.Split('|').SelectMany(word => parties.Split('|').Select(party => $" {word} {party} ")));
}
