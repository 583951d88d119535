namespace Exchange.Rules;

/// <summary>What one forward or exercised option delivers in a slot.</summary>
/// <param name="Id">The agreement's number.</param>
/// <param name="Terms">The agreement.</param>
/// <param name="Energy">What passes, after the links' limits.</param>
/// <param name="Fee">The links' fees for each kWh in this slot.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct ContractDelivery(int Id, Agreement Terms, Energy Energy, Price Fee)
{
    /// <summary>The net energy that some deliveries bring one participant.</summary>
    public static Energy NetOf(int participant, List<ContractDelivery> deliveries)
    {
        var net = Energy.Zero;
        foreach (var (_, terms, energy, _) in deliveries)
        {
            net += terms.Buyer == participant ? energy : terms.Seller == participant ? -energy : Energy.Zero;
        }

        return net;
    }
}

/// <summary>
/// The recorded forwards and options, and what they deliver. It moves no money, so a node can keep one from the
/// chain's events to learn its position before the gate.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AgreementBook
{
    private readonly IReadOnlyList<Participant> _participants;
    private readonly LinkRoom _room;
    private readonly Func<int, Slot, bool> _hasLeft;
    private readonly List<(int Id, Agreement Terms, Energy Energy)> _shortfalls = [];
    private readonly List<(int Id, Agreement Terms)> _forwards = [];
    private readonly List<(int Id, Agreement Terms)> _options = [];
    private readonly Dictionary<(int Id, Slot Slot), Energy> _exercised = [];
    private readonly List<ContractDelivery> _deliveries = [];

    /// <param name="zones">The zones, parents first.</param>
    /// <param name="participants">The participants, in registry order.</param>
    public AgreementBook(IReadOnlyList<Zone> zones, IReadOnlyList<Participant> participants)
        : this(zones, participants, MarketRules.LatestVersion, hasLeft: (_, _) => false)
    {
    }

    internal AgreementBook(
        IReadOnlyList<Zone> zones,
        IReadOnlyList<Participant> participants,
        int version,
        Func<int, Slot, bool> hasLeft) =>
        (_participants, _room, _hasLeft) = (participants, new LinkRoom(zones, participants, version, hasLeft), hasLeft);

    public bool IsEmpty => _forwards.Count + _options.Count == 0;

    /// <summary>Adds an agreement. Numbers start at 1 and must come in rising order.</summary>
    public void Add(int id, Agreement terms)
    {
        if (terms.Kind != AgreementKind.Forward)
        {
            _options.Add((id, terms));
            return;
        }

        var at = _forwards.Count;
        while (at > 0 && _forwards[at - 1].Terms.First > terms.First)
        {
            at--;
        }

        _forwards.Insert(at, (id, terms));
    }

    /// <summary>Ends an agreement: it delivers nothing in <paramref name="from"/> or later.</summary>
    public void Cancel(int id, Slot from)
    {
        foreach (var list in (ReadOnlySpan<List<(int Id, Agreement Terms)>>)[_forwards, _options])
        {
            if (list.FindIndex(held => held.Id == id) is >= 0 and var at)
            {
                var terms = list[at].Terms;
                list[at] = (id, terms with { Slots = Math.Clamp(from - terms.First, 0, terms.Slots) });
            }
        }
    }

    /// <summary>Exercises an option for one slot, in place of any earlier exercise for it.</summary>
    public void Exercise(int id, Slot slot, Energy energy) => _exercised[(id, slot)] = energy;

    /// <summary>
    /// The default rule of exercise: a call for the holder's need where its import price is above the strike, a put
    /// for its surplus where its export price is below.
    /// </summary>
    /// <param name="holder">Whose options to exercise.</param>
    /// <param name="slot">The slot on offer.</param>
    /// <param name="need">The holder's forecast net, less what its forwards bring it.</param>
    /// <param name="rate">The holder's tariff.</param>
    /// <param name="temperature">What the oracle reports, for an indexed strike.</param>
    /// <param name="choices">Receives each option to exercise, and for how much.</param>
    public void ChooseExercises(
        int holder,
        Slot slot,
        Energy need,
        in Rate rate,
        Temperature? temperature,
        List<(int Id, Energy Energy)> choices)
    {
        foreach (var (id, terms) in _options)
        {
            if (terms.Holder != holder)
            {
                continue;
            }

            var call = terms.Kind == AgreementKind.Call;
            var strike = terms.Price.At(temperature);
            var energy = Energy.Min(terms.EnergyIn(slot), call ? need : -need);
            if (energy > Energy.Zero && (call ? rate.Import > strike : rate.Export < strike))
            {
                choices.Add((id, energy));
                need -= call ? energy : -energy;
            }
        }
    }

    /// <summary>
    /// What a slot without emergencies delivers: forwards by first slot and number, then exercised options by number,
    /// each as far as the links still allow. What found no room gets a second try, since a delivery the other way may
    /// have made some. Takes what they use off <paramref name="links"/>. The list is reused by the next call.
    /// </summary>
    public List<ContractDelivery> Plan(Slot slot, Span<Link> links) => Plan(slot, links, []);

    /// <summary>The same, with the links' room kept first for the participants that are in an emergency.</summary>
    public List<ContractDelivery> Plan(Slot slot, Span<Link> links, ReadOnlySpan<bool> emergencies)
    {
        _deliveries.Clear();
        _shortfalls.Clear();
        _room.Open(slot, links, emergencies);
        foreach (var (id, terms) in _forwards)
        {
            TryFirst(slot, id, terms, terms.EnergyIn(slot));
        }

        foreach (var (id, terms) in _options)
        {
            TryFirst(slot, id, terms, Energy.Min(terms.EnergyIn(slot), _exercised.GetValueOrDefault((id, slot))));
        }

        foreach (var (id, terms, energy) in _shortfalls)
        {
            Deliver(id, terms, energy);
        }

        _room.Close(links);
        return _deliveries;
    }

    /// <summary>Forgets all that concerns only this slot and earlier ones.</summary>
    public void Forget(Slot slot)
    {
        DropEnded(_forwards, slot);
        DropEnded(_options, slot);
        foreach (var key in _exercised.Keys)
        {
            if (key.Slot <= slot)
            {
                _exercised.Remove(key);
            }
        }
    }

    private static void DropEnded(List<(int Id, Agreement Terms)> list, Slot slot)
    {
        var kept = 0;
        for (var i = 0; i < list.Count; i++)
        {
            if (list[i].Terms.End > slot + 1)
            {
                list[kept++] = list[i];
            }
        }

        list.RemoveRange(kept, list.Count - kept);
    }

    private void TryFirst(Slot slot, int id, Agreement terms, Energy energy)
    {
        if (energy > Energy.Zero && !_hasLeft(terms.Buyer, slot) && !_hasLeft(terms.Seller, slot)
            && Deliver(id, terms, energy) is var delivered && delivered < energy)
        {
            _shortfalls.Add((id, terms, energy - delivered));
        }
    }

    private Energy Deliver(int id, Agreement terms, Energy wanted)
    {
        var (energy, fee) = _room.Send(_participants[terms.Seller].Zone, _participants[terms.Buyer].Zone, wanted);
        if (energy > Energy.Zero)
        {
            _deliveries.Add(new ContractDelivery(id, terms, energy, fee));
        }

        return energy;
    }
}
