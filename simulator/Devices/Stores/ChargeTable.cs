using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>
/// By the state of charge: what share of its deficit a site asks for, and what share of its surplus it offers.
/// </summary>
internal sealed record ChargeTable(ChargeTable.Row[] Rows, IReadOnlyList<ChargeTable.Cap> Caps)
{
    private static readonly Kind<double> s_factor = Kind.Number(0, 100);

    private static readonly Key<double> s_soc =
        Key.Required("soc", Ranges.Share, "The charge from which the row applies.");

    private static readonly Key<double> s_request =
        Key.Required("request", s_factor, "The share of the deficit to ask for.");

    private static readonly Key<double> s_offer = Key.Required("offer", s_factor, "The share of the surplus to offer.");
    private static readonly Key<int> s_from = Key.Required("from", Ranges.Clock, "When the cap begins.");
    private static readonly Key<int> s_until = Key.Required("until", Ranges.Clock, "When it ends.");

    private static readonly Key<double> s_mostRequest =
        Key.Optional("request", s_factor, "The most that 'request' is then.");

    private static readonly Key<double> s_mostOffer = Key.Optional("offer", s_factor, "The most that 'offer' is then.");

    public static IReadOnlyDictionary<string, Row[]> BuiltIn { get; } = new Dictionary<string, Row[]>
    {
        ["seller"] = [new(0.15, 1, 0.5), new(0.4, 0.5, 0.5), new(0.6, 0, 0.9), new(0.8, 0, 2)],
        ["neutral"] =
        [
            new(0, 1.5, 0.2), new(0.4, 1.1, 0.4), new(0.45, 1, 0.6), new(0.6, 1, 1), new(0.65, 0.5, 1.5),
            new(0.75, 0, 2),
        ],
        ["buyer"] =
        [
            new(0, 1.2, 0), new(0.2, 1, 0), new(0.3, 0.7, 0), new(0.5, 0.5, 0), new(0.6, 0.3, 0.5), new(0.7, 0, 0.8),
            new(0.75, 0, 1.1), new(0.9, 0, 2),
        ],
    };

    /// <summary>A user's own table.</summary>
    public static Kind<Row[]> OwnRows { get; } =
        Kind.List(
            Kind.Map([s_soc, s_request, s_offer], map => new Row(map.Get(s_soc), map.Get(s_request), map.Get(s_offer))))
            .Select((rows, setting) => rows.Count > 0 && rows.DistinctBy(row => row.Soc).Count() == rows.Count
                ? rows.OrderBy(row => row.Soc).ToArray()
                : throw setting.Error("The table needs one row or more, each for another 'soc'."));

    public static Kind<IReadOnlyList<Cap>> OwnCaps { get; } = Kind.List(Kind.Map(
        [s_from, s_until, s_mostRequest, s_mostOffer],
        map => new Cap(
            new DailyWindow(map.Get(s_from), map.Get(s_until)),
            map.Get(s_mostRequest, double.MaxValue),
            map.Get(s_mostOffer, double.MaxValue))));

    public (double Request, double Offer) At(double soc, long localSecond)
    {
        var at = Rows.Length - 1;
        while (at > 0 && Rows[at].Soc > soc + 1e-9)
        {
            at--;
        }

        var (request, offer) = (Rows[at].Request, Rows[at].Offer);
        for (var i = 0; i < Caps.Count; i++)
        {
            if (Caps[i].When.Contains(localSecond))
            {
                (request, offer) = (Math.Min(request, Caps[i].Request), Math.Min(offer, Caps[i].Offer));
            }
        }

        return (request, offer);
    }

    public readonly record struct Row(double Soc, double Request, double Offer);

    public readonly record struct Cap(DailyWindow When, double Request, double Offer);
}
