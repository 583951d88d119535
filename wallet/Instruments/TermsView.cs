using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Instruments;

/// <summary>
/// Terms in names, times, kWh and currency. Its properties are their JSON, and its methods word them for people.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TermsView(MarketSession session, Agreement terms)
{
    private const string Anyone = "anyone";

    public AgreementKind Kind => terms.Kind;

    /// <summary>Null where an offer is open to anyone.</summary>
    public string? Buyer => NameOf(terms.Buyer);

    public string? Seller => NameOf(terms.Seller);

    public Slot FirstSlot => terms.First;

    public int Slots => terms.Slots;

    public string From => session.Calendar.Utc(terms.First);

    public string Until => session.Calendar.Utc(terms.End);

    public IReadOnlyList<Energy> ShapeKwh => terms.Shape;

    public Energy TotalKwh => terms.EnergyFrom(terms.First);

    /// <summary>The price or strike; if it is indexed, at the reference temperature.</summary>
    public Price Price => terms.Price.At(null);

    public object? Index => IsIndexed
        ? new { terms.Price.Base, terms.Price.PerDegree, Reference, terms.Price.Min, terms.Price.Max }
        : null;

    public Money Premium => terms.Premium;

    private bool IsIndexed => terms.Price.PerDegree != Price.Zero;

    private bool IsOption => terms.Kind != AgreementKind.Forward;

    private decimal Reference => terms.Price.Reference.Millidegrees / 1000m;

    /// <summary>The headings of <see cref="Cells"/>.</summary>
    public static string[] Headings(bool options) => options
        ? ["Kind", "Holder", "Writer", "From", ">Slots", ">kWh", ">Strike", ">Premium"]
        : ["Buyer", "Seller", "From", ">Slots", ">kWh", ">Price"];

    public string[] Cells()
    {
        var price = IsIndexed ? $"{Amounts.Show(terms.Price.Min)} to {Amounts.Show(terms.Price.Max)}" : null;
        string[] cells =
        [
            NameOf(terms.Holder) ?? Anyone,
            NameOf(terms.Writer) ?? Anyone,
            session.Calendar.Local(terms.First),
            $"{terms.Slots}",
            Amounts.Show(TotalKwh),
            price ?? Amounts.Show(Price),
        ];
        return IsOption ? [Names.Of(Kind), .. cells, Amounts.Show(Premium)] : cells;
    }

    public (string Label, string Value)[] Facts()
    {
        var (calendar, holder, writer) = (session.Calendar, NameOf(terms.Holder), NameOf(terms.Writer));
        (string, string)[] parties = IsOption
            ?
            [
                ("Holder", $"{holder ?? Anyone}, who may {(Kind == AgreementKind.Call ? "buy" : "sell")} in each slot"),
                ("Writer", writer ?? Anyone),
                ("Premium", session.Show(Premium)),
            ]
            : [("Buyer", Buyer ?? Anyone), ("Seller", Seller ?? Anyone)];
        var period = $"{calendar.Local(terms.First)} to {calendar.Local(terms.End)} ({calendar.Zone.Id})";
        var shape = Names.Some([.. terms.Shape.Select(energy => Amounts.Show(energy))]);
        var repeats = terms.Shape.Count > 1 && terms.Shape.Count < terms.Slots ? ", repeating" : "";
        return
        [
            .. parties,
            ("Period", $"{period}, {Names.Count(terms.Slots, "slot")}"),
            ("Quantity", $"{shape} kWh a slot{repeats}; {Amounts.Show(TotalKwh)} kWh in all"),
            (IsOption ? "Strike" : "Price", session.Show(Price) + IndexWords()),
        ];
    }

    private string IndexWords() => IsIndexed
        ? $" at {Reference:0.###} °C, and {Amounts.Show(terms.Price.PerDegree)} more for each degree above, within "
            + $"{Amounts.Show(terms.Price.Min)} and {Amounts.Show(terms.Price.Max)}"
        : "";

    private string? NameOf(int party) => party == AgreementMessage.Anyone ? null : session.NameOf(party);
}
