using System.Collections.Immutable;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Strategies;
using Exchange.Rules;

namespace Exchange.Node.Chain;

/// <summary>The market as of the last block that the <see cref="Follower"/> has seen. Any thread may ask it.</summary>
public sealed class MarketView
{
    private const int CachedOutcomes = 64;

    private readonly Lock _lock = new();
    private readonly MarketState _state = new();
    private readonly MarketRules _rules;
    private readonly Dictionary<Slot, SlotOutcome> _outcomes = [];
    private GateTerms? _gateTerms;

    internal MarketView(Schedule schedule, MarketRules rules) => (Schedule, _rules) = (schedule, rules);

    public Schedule Schedule { get; }

    /// <summary>That block's time, in Unix seconds.</summary>
    public long Now { get; private set; }

    /// <summary>The first slot whose gate has not passed.</summary>
    public Slot OpenSlot => Schedule.OpenSlot(Now);

    public IReadOnlyList<Zone> Zones => Ask<Zone[]>(() => [.. _state.Registry.Zones]);

    /// <summary>A large clearing whose trades still have to be booked, which holds up every other.</summary>
    public Cleared? Unposted => Ask(
        () => _state.Slots.Values.FirstOrDefault(facts => facts is { Cleared: not null, IsBooked: false })?.Cleared);

    public int MemberCount => Ask(() => _state.Registry.Members.Count);

    public Peer? MemberAt(int participant) => Ask(() => PeerAt(participant));

    public Peer? Find(Address owner) => Ask(() => PeerAt(_state.Numbers.GetValueOrDefault(owner, -1)));

    public Address MeterIn(int participant, Slot slot) => Ask(() => _state.Registry.MeterIn(participant, slot));

    public Rate RateIn(int tariff, Slot slot) => Ask(() => _state.Registry.RateIn(tariff, slot));

    public Link[] LinksIn(Slot slot) => Ask(() => _state.Registry.LinksIn(slot));

    public bool InEmergency(int participant, Slot slot) => Ask(() => _state.Registry.InEmergency(participant, slot));

    public Temperature? TemperatureIn(Slot slot) => Ask(() => _state[slot].Temperature);

    /// <summary>Whether a participant's account is open in a slot, so that it trades and is metered.</summary>
    public bool TakesPart(int participant, Slot slot) =>
        Ask(() => _state.Accounts.TryGetValue(participant, out var account)
            && account.Since <= slot && slot < account.Until);

    /// <summary>The slot of a participant's next reading; later than any if none will be due.</summary>
    public Slot DueOf(int participant) => Ask(() =>
        _state.Accounts.TryGetValue(participant, out var account) && account.Due < account.Until
            ? account.Due
            : MarketState.Tenure.Never);

    /// <summary>Whose withdrawal has waited long enough, and only needs to be claimed.</summary>
    public List<int> Claimants => Ask(() =>
        _state.Withdrawals.Where(request => request.Value < DueOf(request.Key)).Select(request => request.Key)
            .ToList());

    public IReadOnlyList<int> Rotation(Slot slot) => Ask(() => _state.RotationIn(slot));

    /// <summary>Whose turn among a slot's clearers this is; null if there are not so many.</summary>
    public Peer? ClearerOf(Slot slot, int turn) =>
        Rotation(slot) is var rotation && turn < rotation.Count
            ? MemberAt(rotation[(slot.Number + turn) % rotation.Count])
            : null;

    /// <summary>A clearer's turn in a slot; null if it has none.</summary>
    public int? TurnOf(int participant, Slot slot) => Ask(() =>
    {
        var rotation = _state.RotationIn(slot);
        var seat = Array.IndexOf(rotation, participant);
        return seat < 0 ? null : (int?)((seat + rotation.Length - (slot.Number % rotation.Length)) % rotation.Length);
    });

    /// <summary>Whether a slot is neither cleared nor past its deadline.</summary>
    public bool CanBeCleared(Slot slot) =>
        Ask(() => _state[slot].Cleared is null && Now < Schedule.ClearDeadline(slot));

    /// <summary>Whether a slot's positions can no longer change.</summary>
    public bool IsFinal(Slot slot) => Ask(() => IsOver(slot));

    public Signed<OrderMessage>? PostedOrder(int participant, Slot slot) =>
        Ask(() => _state[slot].Posted.TryGetValue(participant, out var order) ? order : (Signed<OrderMessage>?)null);

    public IEnumerable<Signed<OrderMessage>> PostedOrders(Slot slot) => Ask(() => _state[slot].Posted.Values);

    /// <summary>Whether any forward or option is recorded, and so may have something to deliver or release.</summary>
    public bool HasAgreements => Ask(() => _state.Agreements.Count > 0);

    /// <summary>Whether terms that have not expired are recorded or revoked, given their struct hash.</summary>
    public bool IsUsed(Hash terms) => Ask(() => _state.UsedTerms.ContainsKey(terms));

    /// <summary>A recorded forward or option, if it has a slot whose gate is still to come.</summary>
    public Agreement? Unfinished(int id) => Ask(
        () => _state.Agreements.GetValueOrDefault(id) is { Slots: > 0 } terms && OpenSlot < terms.End ? terms : null);

    /// <summary>The forwards and options that run in a slot.</summary>
    public IReadOnlyList<Agreement> AgreementsIn(Slot slot) => Ask(() => GateTermsOf(slot).Agreements);

    /// <summary>A participant's forwards and options that deliver in the open slot or later.</summary>
    public IReadOnlyList<Agreement> AgreementsOf(int participant) => Ask(() => _state.Agreements.Values
        .Where(terms => (terms.Buyer == participant || terms.Seller == participant) && terms.End > OpenSlot).ToList());

    public IReadOnlySet<int> OptionHolders(Slot slot) => Ask(() => GateTermsOf(slot).Holders);

    /// <summary>What a participant's strategy is told, exactly as a simulation tells it.</summary>
    public SlotTerms TermsOf(int participant, Slot slot) =>
        Ask(() => GateTermsOf(slot).TermsOf(participant, _rules.EmergencyCap, Outcome(slot - 1)?.Asks ?? default));

    /// <returns>Null until the slot is final, and again once it is forgotten.</returns>
    public SlotOutcome? OutcomeOf(Slot slot) => Ask(() => Outcome(slot));

    public Award? AwardOf(int participant, Slot slot) => OutcomeOf(slot)?.AwardOf(participant);

    internal List<(int Id, Energy Energy)> ExercisesToMake(
        int holder, Slot slot, Energy expectedNet, PeerTerms peers) =>
        Ask(() => GateTermsOf(slot).ExercisesToMake(holder, expectedNet, peers));

    /// <summary>A participant's slots that are billed on anything but a measured reading.</summary>
    internal ImmutableSortedDictionary<Slot, Provisional> ProvisionalOf(int participant) =>
        Ask(() => _state.Provisional.Of(participant));

    /// <summary>Why the contract would skip a reading even in its turn; null if it will count.</summary>
    internal string? WhyIgnored(ReadingMessage reading) => Ask(() =>
        reading.IsEstimate && _rules.Version == 1 ? "A market of version 1 takes no estimates."
        : !TakesPart(reading.Participant, reading.Slot) ? "The account is not open in that slot."
        : reading.Slot >= DueOf(reading.Participant) ? null
        : _state.Provisional.WhyIgnored(reading, Now));

    /// <summary>The slots up to a given one whose sharing is still due, the earliest first.</summary>
    internal List<Slot> Unshared(Slot last) =>
        Ask(() => _state.SharingDue.Where(one => one.Value && one.Key <= last).Select(one => one.Key).Order().ToList());

    /// <summary>Whether a buyer of reserve is still to be settled for a slot, with none of its calls lodged.</summary>
    internal bool AwaitsLodging(int buyer, Slot slot) => _rules.Version > 1
        && Ask(() => TakesPart(buyer, slot) && DueOf(buyer) <= slot && !_state[slot].Callers.Contains(buyer));

    internal bool KnowsRatesOf(Slot slot) => Ask(() => slot >= _state.OldestRates);

    /// <summary>The earliest slot of a participant's for which <see cref="OutcomeOf"/> has an answer.</summary>
    internal Slot OldestKnownFor(int participant) => Ask(() => _state.Accounts.TryGetValue(participant, out var account)
        ? new Slot(Math.Max(account.Since.Number, _state.Oldest.Number))
        : OpenSlot);

    /// <summary>
    /// Takes in some blocks at once. Those up to <paramref name="settledBlock"/> will never be undone.
    /// </summary>
    internal void Advance(IEnumerable<MarketEvent> events, long now, long settledBlock)
    {
        lock (_lock)
        {
            foreach (var happened in events)
            {
                _state.Undo.Block = happened.Origin.Block > settledBlock ? happened.Origin.Block : null;
                _state.Apply(happened);
                _gateTerms = null;
            }

            _state.Undo.ForgetUpTo(settledBlock);
            _state.Provisional.ForgetOld(now);
            Now = now;
        }
    }

    /// <summary>Puts other blocks in place of those after a fork, so that nobody sees the state between.</summary>
    /// <returns>False if the state must be read afresh instead.</returns>
    internal bool TryReplaceAfter(long fork, IEnumerable<MarketEvent> events, long now, long settledBlock)
    {
        lock (_lock)
        {
            if (!_state.TryUndoAfter(fork))
            {
                return false;
            }

            _gateTerms = null;
            Advance(events, now, settledBlock);
            return true;
        }
    }

    private T Ask<T>(Func<T> question)
    {
        lock (_lock)
        {
            return question();
        }
    }

    private Peer? PeerAt(int participant) => _state.Registry.Members.ElementAtOrDefault(participant) is { } member
        ? new Peer(
            participant, member.Terms, member.Owner, member.Url, _state.Registry.Zones[member.Terms.Zone].Carrier)
        : null;

    private bool IsOver(Slot slot) =>
        _state[slot] is { Cleared: not null } facts ? facts.IsBooked : Now >= Schedule.ClearDeadline(slot);

    private SlotOutcome? Outcome(Slot slot)
    {
        if (slot < _state.Oldest || !IsOver(slot))
        {
            return null;
        }

        if (!_outcomes.TryGetValue(slot, out var known) || !ReferenceEquals(known.Facts, _state[slot]))
        {
            if (_outcomes.Count >= CachedOutcomes)
            {
                _outcomes.Clear();
            }

            known = _outcomes[slot] = new SlotOutcome(
                _state[slot], owner => PeerAt(owner) is not { Carrier: Carrier.Heat });
        }

        return known;
    }

    private GateTerms GateTermsOf(Slot slot)
    {
        if (_gateTerms?.Slot != slot)
        {
            var running =
                _state.Agreements.Where(agreement => agreement.Value.First <= slot && slot < agreement.Value.End);
            _gateTerms = new GateTerms(slot, _state, _rules.Version, [.. running.OrderBy(agreement => agreement.Key)]);
        }

        return _gateTerms;
    }
}
