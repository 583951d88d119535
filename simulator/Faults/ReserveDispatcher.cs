using System.Runtime.InteropServices;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Faults;

/// <summary>
/// Takes offers inside a slot, cheapest first and within what the auction left of each link, and adds the calls to
/// the slot's inputs. Emergencies and the frequency response both buy here.
/// </summary>
internal sealed class ReserveDispatcher(MarketSetup setup, SlotInputs inputs, DispatchPlan[] plans)
{
    private readonly Energy[] _flows = new Energy[setup.Zones.Count];
    private readonly Link[] _spare = new Link[setup.Zones.Count];
    private readonly List<Offer> _offers = [];
    private readonly Dictionary<(int Buyer, int Provider, Price Price), int> _calls = [];

    // A reading has one share for reserve, so within a slot a meter answers in one direction only.
    private readonly int[] _directions = new int[setup.Participants.Count];
    private int _from;
    private int _to;

    public bool HasOffers => _offers.Count > 0;

    /// <summary>Starts a slot whose awards are known.</summary>
    public void OpenSlot(ReadOnlySpan<Award> awards)
    {
        _calls.Clear();
        Array.Clear(_directions);
        Array.Clear(_flows);
        for (var i = 0; i < plans.Length; i++)
        {
            _flows[setup.Participants[i].Zone] -= awards[i].Position;
        }

        for (var zone = _flows.Length - 1; zone >= 0; zone--)
        {
            if (setup.Zones[zone].Parent is not Zone.NoParent and var parent)
            {
                _flows[parent] += _flows[zone];
            }
        }
    }

    /// <summary>Starts a span between two seconds of the slot.</summary>
    public void OpenSpan(int from, int to, ReadOnlySpan<bool> cut)
    {
        (_from, _to) = (from, to);
        for (var zone = 0; zone < _spare.Length; zone++)
        {
            var link = inputs.Links[zone];
            var up = link.Up - Energy.Max(_flows[zone], Energy.Zero);
            var down = link.Down - Energy.Max(-_flows[zone], Energy.Zero);
            _spare[zone] = new Link(InSpan(up), InSpan(down), link.Fee, cut[zone]);
        }
    }

    /// <summary>What each kWh pays between two participants; null if nothing more can pass.</summary>
    public Price? Fee(int from, int to) =>
        Routes.Fee(setup.Zones, _spare, setup.Participants[from].Zone, setup.Participants[to].Zone);

    /// <summary>Adds an offer to the next <see cref="Buy"/>. Offers are ranked by cost, the price with fees.</summary>
    public void Add(int provider, DispatchAction action, Price price, Price cost)
    {
        if (!inputs.Down[provider] && action.RoomIn(plans[provider]) > Energy.Zero)
        {
            _offers.Add(new Offer(cost, setup.Participants[provider].Zone, _offers.Count, provider, action, price));
        }
    }

    /// <summary>Takes what it needs of the offers added. Equal offers in a zone share pro rata.</summary>
    /// <param name="buyer">Who calls and pays.</param>
    /// <param name="wanted">The energy that it wants; negative if it wants generation curtailed.</param>
    /// <returns>What it got, with the same sign.</returns>
    public Energy Buy(int buyer, Energy wanted)
    {
        var direction = Math.Sign(wanted.WattHours);
        var missing = new Energy(Math.Abs(wanted.WattHours));
        var offers = CollectionsMarshal.AsSpan(_offers);
        offers.Sort();
        while (!offers.IsEmpty && missing > Energy.Zero)
        {
            var equal = 1;
            while (equal < offers.Length && offers[equal].TiesWith(offers[0]))
            {
                equal++;
            }

            missing -= Take(offers[..equal], buyer, missing, direction);
            offers = offers[equal..];
        }

        _offers.Clear();
        return wanted - new Energy(direction * missing.WattHours);
    }

    private Energy Take(ReadOnlySpan<Offer> offers, int buyer, Energy wanted, int direction)
    {
        var buyerZone = setup.Participants[buyer].Zone;
        var (from, to) = direction > 0 ? (offers[0].Zone, buyerZone) : (buyerZone, offers[0].Zone);
        var room = Energy.Zero;
        foreach (var offer in offers)
        {
            room += RoomOf(offer, direction);
        }

        var passable = Energy.Max(Routes.Between(setup.Zones, _spare, from, to).Room, Energy.Zero);
        var shares = new ProRata(Energy.Min(Energy.Min(wanted, room), passable), room);
        var taken = Energy.Zero;
        foreach (var offer in offers)
        {
            var share = shares.Next(RoomOf(offer, direction));
            Answer(offer, buyer, share, direction);
            taken += share;
        }

        Routes.Use(setup.Zones, _spare, from, to, taken);
        return taken;
    }

    private Energy RoomOf(in Offer offer, int direction)
    {
        if (_directions[offer.Provider] == direction)
        {
            return Energy.Zero;
        }

        ref readonly var site = ref plans[offer.Provider];
        var connection = InSpan(setup.Participants[offer.Provider].ConnectionLimit);
        var open = direction > 0 ? connection + site.Net : connection - site.Net;
        return Energy.Min(offer.Action.RoomIn(site), Energy.Max(open, Energy.Zero));
    }

    private void Answer(in Offer offer, int buyer, Energy amount, int direction)
    {
        if (amount == Energy.Zero)
        {
            return;
        }

        var received = new Energy(direction * amount.WattHours);
        offer.Action.Apply(ref plans[offer.Provider], amount);
        plans[offer.Provider].Called -= received;
        plans[buyer].Called += received;
        (_directions[buyer], _directions[offer.Provider]) = (direction, -direction);

        var calls = inputs.ReserveCalls;
        if (_calls.TryAdd((buyer, offer.Provider, offer.Price), calls.Count))
        {
            calls.Add(new ReserveCall(buyer, offer.Provider, Energy.Zero, offer.Price));
        }

        var index = _calls[(buyer, offer.Provider, offer.Price)];
        calls[index] = calls[index] with { Energy = calls[index].Energy - received };
    }

    private Energy InSpan(Energy perSlot) => ProRata.Between(perSlot, _from, _to, setup.Rules.SlotSeconds);

    private readonly record struct Offer(
        Price Cost, int Zone, int Number, int Provider, DispatchAction Action, Price Price) : IComparable<Offer>
    {
        public bool TiesWith(in Offer other) => Cost == other.Cost && Zone == other.Zone;

        public int CompareTo(Offer other) => (Cost, Zone, Number).CompareTo((other.Cost, other.Zone, other.Number));
    }
}
