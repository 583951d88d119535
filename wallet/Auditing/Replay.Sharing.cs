using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Wallet.Auditing;

/// <summary>Sharing on the meters. Logs have no time, so the chain says which readings were in time.</summary>
internal sealed partial class Replay
{
    private readonly SharingState _sharing = new();
    private readonly List<(int Participant, Energy Claim)> _lastSettled = [];
    private readonly Dictionary<Slot, Dictionary<int, Energy>> _claims = [];
    private readonly Dictionary<Slot, Dictionary<int, Allotment>> _unpaidAllotments = [];

    private void ApplyToSharing(MarketEvent happened)
    {
        _sharing.Apply(happened);
        if (happened is ClaimsNoted noted)
        {
            _claims.TryAdd(noted.Slot, []);
            _lastSettled.ForEach(one => _claims[noted.Slot][one.Participant] = one.Claim);
        }
        else if (happened is Shared shared)
        {
            Share(shared);
        }
    }

    private void Share(Shared shared)
    {
        var slot = shared.Slot;
        var unpaid = _unpaidAllotments.GetValueOrDefault(slot) ?? (_unpaidAllotments[slot] = Allot(slot));
        foreach (var (number, found) in shared.Lines)
        {
            unpaid.Remove(number, out var due);
            CompareAllotment(slot, number, found, due);
            _ledger.CreditShared(slot, number, due, shared.Clearing);
            Members[number].Bill -= due.Saving;
            CreditHouse(_registry.Tariffs[TermsOf(number).Tariff].Supplier, due.ToSupplier);
            CreditHouse(_market.Sharing!.Address, due.ToPeers);
        }

        if (shared.IsLast)
        {
            foreach (var (number, due) in unpaid)
            {
                CompareAllotment(slot, number, default, due);
            }

            _unpaidAllotments.Remove(slot);
        }
    }

    private Dictionary<int, Allotment> Allot(Slot slot)
    {
        var claims = new SharingClaim[Members.Count];
        foreach (var (number, energy) in _claims.Remove(slot, out var noted) ? noted : [])
        {
            claims[number] = new SharingClaim(energy, _sharing.ShareIn(number, slot));
        }

        Rate[] rates = [.. _registry.Tariffs.Select((_, tariff) => _registry.RateIn(tariff, slot))];
        var allotments = new Allotment[claims.Length];
        new Allotting(_market.Sharing!.Rules, _registry.Zones, _ledger.Participants)
            .Allot(claims, rates, Allotting.PriceOf(_sharing.PriceIn(slot), rates[0]), allotments);
        return allotments.Index().Where(one => one.Item != default).ToDictionary();
    }

    private void CompareAllotment(Slot slot, int number, Allotment found, Allotment due)
    {
        if (found != due)
        {
            Report(slot, $"{session.NameOf(number)} was allotted {Describe(found)}; the rules give {Describe(due)}");
        }

        string Describe(Allotment one) => $"{one.Energy} at {one.Price}, saving {session.Show(one.Saving)}";
    }
}
