namespace Exchange.Rules;

/// <summary>What one forward or exercised option delivers in a slot.</summary>
/// <param name="Id">The agreement's number.</param>
/// <param name="Terms">The agreement.</param>
/// <param name="Energy">What passes, after the links' limits.</param>
/// <param name="Fee">The links' fees for each kWh, which the buyer pays.</param>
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
/// <param name="zones">The zones, parents first.</param>
/// <param name="participants">The participants, in registry order.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AgreementBook(IReadOnlyList<Zone> zones, IReadOnlyList<Participant> participants)
{
    private readonly List<(int Id, Agreement Terms)> _forwards = [];
    private readonly List<(int Id, Agreement Terms)> _options = [];
    private readonly Dictionary<(int Id, Slot Slot), Energy> _exercised = [];
    private readonly List<ContractDelivery> _deliveries = [];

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
    /// What a slot delivers: forwards by first slot and number, then exercised options by number, each as far as the
    /// links still allow. Takes what they use off <paramref name="links"/>. The list is reused by the next call.
    /// </summary>
    public List<ContractDelivery> Plan(Slot slot, Span<Link> links)
    {
        _deliveries.Clear();
        foreach (var (id, terms) in _forwards)
        {
            Route(id, terms, terms.EnergyIn(slot), links);
        }

        foreach (var (id, terms) in _options)
        {
            Route(id, terms, Energy.Min(terms.EnergyIn(slot), _exercised.GetValueOrDefault((id, slot))), links);
        }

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

    private void Route(int id, Agreement terms, Energy energy, Span<Link> links)
    {
        if (energy == Energy.Zero)
        {
            return;
        }

        var (from, to) = (participants[terms.Seller].Zone, participants[terms.Buyer].Zone);
        var (room, fee) = Routes.Between(zones, links, from, to);
        energy = Energy.Min(energy, room);
        if (energy > Energy.Zero)
        {
            Routes.Use(zones, links, from, to, energy);
            _deliveries.Add(new ContractDelivery(id, terms, energy, fee));
        }
    }
}
