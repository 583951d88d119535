using Exchange.Bindings;
using Exchange.Node.Strategies;
using Exchange.Rules;

namespace Exchange.Node.Chain;

/// <summary>
/// What the market tells everyone before one slot's gate, worked out once for all the nodes of a process.
/// </summary>
internal sealed class GateTerms
{
    private readonly RegistryState _registry;
    private readonly SlotFacts _facts;
    private readonly List<KeyValuePair<int, Agreement>> _agreements;
    private readonly Link[] _links;
    private readonly int[] _emergencyZones;
    private readonly List<ContractDelivery> _forwards;
    private readonly List<ContractDelivery> _deliveries;

    /// <param name="slot">The slot on offer.</param>
    /// <param name="state">The market as it stands.</param>
    /// <param name="version">That of the market's contracts.</param>
    /// <param name="agreements">Those that run in it, by rising number.</param>
    public GateTerms(Slot slot, MarketState state, int version, List<KeyValuePair<int, Agreement>> agreements)
    {
        var (registry, facts) = (state.Registry, state[slot]);
        (Slot, _registry, _facts, _links) = (slot, registry, facts, registry.LinksIn(slot));
        var participants = registry.Members.Select(member => member.Terms).ToList();
        var emergencies = registry.EmergenciesIn(slot);
        _emergencyZones = [.. participants.Where((_, i) => emergencies[i]).Select(one => one.Zone).Distinct()];
        _agreements = agreements;
        var book = new AgreementBook(registry.Zones, participants, version, state.HasLeft);
        agreements.ForEach(agreement => book.Add(agreement.Key, agreement.Value));
        _forwards = [.. book.Plan(slot, [.. _links], emergencies)];
        foreach (var (id, energy) in facts.Exercises)
        {
            book.Exercise(id, slot, energy);
        }

        _deliveries = [.. book.Plan(slot, [.. _links], emergencies)];
        Agreements = [.. agreements.Select(agreement => agreement.Value)];
        Holders =
            Agreements.Where(terms => terms.Kind != AgreementKind.Forward).Select(terms => terms.Holder).ToHashSet();
    }

    public Slot Slot { get; }

    public IReadOnlyList<Agreement> Agreements { get; }

    public IReadOnlySet<int> Holders { get; }

    public SlotTerms TermsOf(int participant, Price emergencyCap, AskSummary lastAsks)
    {
        var member = _registry.Members[participant].Terms;
        return new SlotTerms(
            Slot,
            _registry.RateIn(member.Tariff, Slot),
            ContractDelivery.NetOf(participant, _deliveries),
            _registry.InEmergency(participant, Slot) ? member.EmergencyLimit : Energy.Zero,
            Routes.ReserveCeiling(_registry.Zones, _links, member.Zone, _emergencyZones, emergencyCap),
            lastAsks);
    }

    /// <summary>
    /// What a holder should exercise. An option that is already exercised, perhaps by hand, is left alone, and
    /// the others meet only the need that it leaves.
    /// </summary>
    public List<(int Id, Energy Energy)> ExercisesToMake(int holder, Energy expectedNet, PeerTerms peers)
    {
        var choices = new List<(int Id, Energy Energy)>();
        var rate = peers.Limits(_registry.RateIn(_registry.Members[holder].Terms.Tariff, Slot));
        var need = expectedNet - ContractDelivery.NetOf(holder, _forwards);
        var undecided = new AgreementBook(_registry.Zones, []);
        foreach (var (id, terms) in _agreements.Where(agreement => agreement.Value.Holder == holder))
        {
            if (_facts.Exercises.TryGetValue(id, out var energy))
            {
                need -= terms.Kind == AgreementKind.Call ? energy : -energy;
            }
            else
            {
                undecided.Add(id, terms);
            }
        }

        undecided.ChooseExercises(holder, Slot, need, rate, _facts.Temperature, choices);
        return choices;
    }
}
