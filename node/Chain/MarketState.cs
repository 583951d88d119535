using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Node.Chain;

/// <summary>The market as its events tell it, for recent slots. <see cref="MarketView"/> guards it.</summary>
internal sealed class MarketState
{
    // Enough to rebuild a small market's databases in full, and a bound on memory in a large one.
    private const int KeptParticipantSlots = 100_000;
    private const int FewestSlots = 16;
    private const int MostSlots = 3000;

    private long _lastRegistryBlock;

    public MarketState() => Provisional = new(Undo);

    public UndoLog Undo { get; } = new();

    public ProvisionalReadings Provisional { get; }

    public RegistryState Registry { get; } = new();

    public Dictionary<Address, int> Numbers { get; } = [];

    public Dictionary<int, Tenure> Accounts { get; } = [];

    public Dictionary<int, Agreement> Agreements { get; } = [];

    /// <summary>The struct hashes of terms that were recorded or revoked, each until its offer has expired.</summary>
    public Dictionary<Hash, Slot> UsedTerms { get; } = [];

    /// <summary>For each participant with a request, the slot that must settle before it is paid.</summary>
    public Dictionary<int, Slot?> Withdrawals { get; } = [];

    public Dictionary<Slot, SlotFacts> Slots { get; } = [];

    /// <summary>For each slot with readings in time for its sharing, whether that is still due.</summary>
    public Dictionary<Slot, bool> SharingDue { get; } = [];

    /// <summary>The rates of slots before this one have been forgotten.</summary>
    public Slot OldestRates { get; private set; }

    /// <summary>Each rotation by the first slot that it holds for.</summary>
    public Dictionary<Slot, int[]> Rotations { get; } = new() { [default] = [] };

    /// <summary>Slots before this one have been forgotten.</summary>
    public Slot Oldest { get; private set; }

    public SlotFacts this[Slot slot] => Slots.GetValueOrDefault(slot, SlotFacts.None);

    public int[] RotationIn(Slot slot) => Rotations.Where(rotation => rotation.Key <= slot)
        .DefaultIfEmpty(new(slot, []))
        .MaxBy(rotation => rotation.Key).Value;

    public bool HasLeft(int participant, Slot slot) =>
        Accounts.TryGetValue(participant, out var account) && slot >= account.Until;

    public void Apply(MarketEvent happened)
    {
        switch (happened)
        {
            case var _ when SlotFacts.SlotOf(happened) is { } slot:
                Undo.Set(Slots, slot, this[slot].With(happened));
                break;
            case Opened opened:
                Undo.Set(Accounts, opened.Participant, new Tenure(opened.First, opened.First, Tenure.Never));
                break;
            case Leaving leaving:
                Undo.Set(Accounts, leaving.Participant, Accounts[leaving.Participant] with { Until = leaving.Until });
                break;
            case Settled settled:
                foreach (var line in settled.Lines)
                {
                    Undo.Set(Accounts, line.Participant, Accounts[line.Participant] with { Due = settled.Slot + 1 });
                }

                ForgetOld(settled.Slot);
                break;
            case Provisional billed:
                Provisional.Add(billed);
                break;
            case Corrected corrected:
                Provisional.Correct(corrected);
                break;
            case ClaimsNoted noted:
                Undo.Set(SharingDue, noted.Slot, true);
                break;
            case Shared shared:
                Undo.Set(SharingDue, shared.Slot, !shared.IsLast);
                break;
            case WithdrawalRequested requested:
                Undo.Set(Withdrawals, requested.Participant, requested.After);
                break;
            case Withdrawn withdrawn:
                Undo.Set(Withdrawals, withdrawn.Participant, null);
                break;
            case Bonded bonded:
                Undo.Set(Rotations, bonded.From, [.. RotationIn(bonded.From), bonded.Participant]);
                break;
            case Resigned resigned:
                Undo.Set(Rotations, resigned.From, Without(RotationIn(resigned.From), resigned.Participant));
                break;
            case Recorded recorded:
                Undo.Set(Agreements, recorded.Id, recorded.Terms);
                foreach (var hash in AgreementMessage.HashesOfOffers(recorded.Terms))
                {
                    Undo.Set(UsedTerms, hash, recorded.Terms.First);
                }

                break;
            case Revoked revoked:
                Undo.Set(UsedTerms, revoked.TermsHash, Tenure.Never);
                break;
            case Cancelled cancelled when Agreements.GetValueOrDefault(cancelled.Id) is { } terms:
                var slots = Math.Clamp(cancelled.From - terms.First, 0, terms.Slots);
                Undo.Set(Agreements, cancelled.Id, terms with { Slots = slots });
                break;
            case ZoneAdded or TariffAdded or Admitted or RatePublished or LinkPublished or MeterReplaced or UrlChanged
                or EmergencyChanged or OracleChanged:
                Register(happened);
                break;
        }
    }

    /// <returns>False if that would undo a change to the registry, for which the state must be read afresh.</returns>
    public bool TryUndoAfter(long block)
    {
        if (_lastRegistryBlock > block)
        {
            return false;
        }

        Undo.UndoAfter(block);
        return true;
    }

    /// <summary>The last clearer takes the place of the one who goes, as in the contract.</summary>
    private static int[] Without(int[] rotation, int clearer) =>
        [.. rotation[..^1].Select(seated => seated == clearer ? rotation[^1] : seated)];

    private void Register(MarketEvent happened)
    {
        Registry.Apply(happened);
        _lastRegistryBlock = happened.Origin.Block;
        if (happened is Admitted admitted)
        {
            Numbers.TryAdd(admitted.Member.Owner, admitted.Participant);
        }
    }

    private void ForgetOld(Slot settled)
    {
        var oldest = settled - Math.Clamp(KeptParticipantSlots / Registry.Members.Count, FewestSlots, MostSlots);
        for (; Oldest < oldest; Oldest++)
        {
            Slots.Remove(Oldest);
        }

        OldestRates = new Slot(Math.Max(OldestRates.Number, settled.Number - FewestSlots));
        Registry.Forget(OldestRates);
        foreach (var (slot, _) in SharingDue.Where(one => !one.Value && one.Key < settled - FewestSlots))
        {
            SharingDue.Remove(slot);
        }

        foreach (var (id, _) in Agreements.Where(agreement => agreement.Value.End < settled - FewestSlots))
        {
            Agreements.Remove(id);
        }

        foreach (var (hash, _) in UsedTerms.Where(used => used.Value < settled - FewestSlots))
        {
            UsedTerms.Remove(hash);
        }
    }

    /// <summary>
    /// An account's first slot, the slot of its next reading, and the first slot that it takes no part in.
    /// </summary>
    internal readonly record struct Tenure(Slot Since, Slot Due, Slot Until)
    {
        public static Slot Never { get; } = new(int.MaxValue);
    }
}
