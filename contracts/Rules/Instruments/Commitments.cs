namespace Exchange.Rules;

/// <summary>
/// What agreements reserve of their parties' connections, exactly as <c>Commitments.sol</c> has it: each its largest
/// quantity, for its whole period. Buying and selling are counted apart.
/// </summary>
internal sealed class Commitments(IReadOnlyList<Participant> participants)
{
    private readonly Dictionary<(int Participant, bool Buys), Dictionary<int, Load>> _loads = [];

    public bool HasRoomFor(Agreement terms) =>
        HasRoom(terms.Buyer, buys: true, Load.Of(terms)) && HasRoom(terms.Seller, buys: false, Load.Of(terms));

    public void Add(int id, Agreement terms) =>
        LoadsOf(terms.Buyer, buys: true)[id] = LoadsOf(terms.Seller, buys: false)[id] = Load.Of(terms);

    public void Remove(int id, Agreement terms)
    {
        LoadsOf(terms.Buyer, buys: true).Remove(id);
        LoadsOf(terms.Seller, buys: false).Remove(id);
    }

    /// <summary>The sum can only rise where a load starts, so those slots are the ones to try.</summary>
    private bool HasRoom(int participant, bool buys, Load added)
    {
        var loads = LoadsOf(participant, buys).Values;
        var room = participants[participant].ConnectionLimit.WattHours - added.Peak;
        return loads.Select(load => load.First).Where(added.Covers).Append(added.First).Distinct()
            .All(slot => loads.Sum(load => load.Covers(slot) ? load.Peak : 0) <= room);
    }

    private Dictionary<int, Load> LoadsOf(int participant, bool buys) =>
        _loads.GetValueOrDefault((participant, buys)) ?? (_loads[(participant, buys)] = []);

    private readonly record struct Load(Slot First, Slot End, long Peak)
    {
        public static Load Of(Agreement terms) => new(terms.First, terms.End, terms.Shape.Max().WattHours);

        public bool Covers(Slot slot) => First <= slot && slot < End;
    }
}
