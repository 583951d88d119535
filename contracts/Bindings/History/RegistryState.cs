using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>The registry as its events tell it, for past slots too. One thread may use it at a time.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RegistryState
{
    private readonly List<Member> _members = [];
    private readonly List<Zone> _zones = [];
    private readonly List<Tariff> _tariffs = [];
    private readonly List<Timeline<Rate>> _rates = [];
    private readonly List<Timeline<Link>> _links = [];
    private readonly List<Timeline<Address>> _meters = [];
    private readonly Dictionary<int, Timeline<Slot>> _emergencyEnds = [];

    /// <summary>In registry order, each with its latest meter key and address.</summary>
    public IReadOnlyList<Member> Members => _members;

    public IReadOnlyList<Zone> Zones => _zones;

    public IReadOnlyList<Tariff> Tariffs => _tariffs;

    public Address Oracle { get; private set; }

    public Rate RateIn(int tariff, Slot slot) => _rates[tariff].In(slot);

    public Link[] LinksIn(Slot slot) => [.. _links.Select(link => link.In(slot))];

    /// <summary>
    /// The highest import price of an agreement's seller, and the highest link fees between its parties, that are
    /// published for its slots. Its collateral is priced with them.
    /// </summary>
    internal (Price SellerImport, Price Fee) HighestPricesFor(Agreement terms)
    {
        var (buyer, seller) = (_members[terms.Buyer].Terms, _members[terms.Seller].Terms);
        return (
            _rates[seller.Tariff].During(terms.First, terms.End).Max(rate => rate.Import),
            Routes.SumOfFees(
                _zones,
                seller.Zone,
                buyer.Zone,
                zone => _links[zone].During(terms.First, terms.End).Max(link => link.Fee)));
    }

    /// <summary>For each member, whether it is in an emergency.</summary>
    internal bool[] EmergenciesIn(Slot slot) => [.. _members.Select((_, number) => InEmergency(number, slot))];

    public Address MeterIn(int participant, Slot slot) => _meters[participant].In(slot);

    public bool InEmergency(int participant, Slot slot) =>
        _emergencyEnds.TryGetValue(participant, out var ends) && slot < ends.In(slot);

    /// <summary>Takes the market's next event, and ignores it unless it is the registry's.</summary>
    public void Apply(MarketEvent happened)
    {
        switch (happened)
        {
            case ZoneAdded added:
                _zones.Add(added.Terms);
                _links.Add(new Timeline<Link>(default));
                break;
            case TariffAdded added:
                _tariffs.Add(added.Terms);
                _rates.Add(new Timeline<Rate>(default));
                break;
            case Admitted admitted:
                _members.Add(admitted.Member);
                _meters.Add(new Timeline<Address>(admitted.Member.Meter));
                break;
            case RatePublished change:
                _rates[change.Tariff].Publish(change.From, change.Rate);
                break;
            case LinkPublished change:
                _links[change.Zone].Publish(change.From, change.Link);
                break;
            case MeterReplaced change:
                _meters[change.Participant].Publish(change.From, change.Meter);
                _members[change.Participant] = _members[change.Participant] with { Meter = change.Meter };
                break;
            case UrlChanged change:
                _members[change.Participant] = _members[change.Participant] with { Url = change.Url };
                break;
            case OracleChanged change:
                Oracle = change.Oracle;
                break;
            case EmergencyChanged change:
                _emergencyEnds.TryAdd(change.Participant, new Timeline<Slot>(default));
                _emergencyEnds[change.Participant].Publish(change.From, change.Until);
                break;
        }
    }

    /// <summary>Drops what held only before a slot, so that a long run stays small.</summary>
    public void Forget(Slot before)
    {
        _rates.ForEach(rate => rate.Forget(before));
        _links.ForEach(link => link.Forget(before));
        foreach (var ends in _emergencyEnds.Values)
        {
            ends.Forget(before);
        }
    }
}
