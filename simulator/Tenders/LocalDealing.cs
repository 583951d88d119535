using Exchange.Bindings;
using Exchange.Node.Tenders;
using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Wallet.Markets;

namespace Exchange.Simulator.Tenders;

/// <summary>Where the nodes of the market in memory deal. A note is a call, and nothing is signed.</summary>
/// <param name="setup">The market.</param>
/// <param name="record">Records an agreement and gives null, or says why not.</param>
internal sealed class LocalDealing(MarketSetup setup, Func<Agreement, SlotSheet, string?> record) : IFloor
{
    private readonly List<Agreement>[] _agreements = [.. setup.Participants.Select(_ => new List<Agreement>())];
    private readonly Dealer?[] _dealers = new Dealer?[setup.Participants.Count];
    private readonly Ratings _ratings = new();
    private SlotSheet _sheet = null!;

    public int SlotSeconds => setup.Rules.SlotSeconds;

    public ValueTask DealAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        var dealing = (_sheet = sheet).Dealing!;
        Array.Clear(_dealers);
        foreach (var held in _agreements)
        {
            held.RemoveAll(terms => terms.End <= sheet.Slot);
        }

        foreach (var number in dealing.Dealers)
        {
            _dealers[number] = new Dealer(number, sheet.Slot, dealing.Parts[number]!, dealing.Forecasts[number], this);
        }

        return dealing.GiveTurnsAsync(SlotSeconds, (node, request) => _dealers[node]!.TakeAsync(request, cancellation));
    }

    /// <summary>Tells it of an agreement that the market has recorded, whoever made it.</summary>
    public void Hold(Agreement terms)
    {
        _agreements[terms.Buyer].Add(terms);
        _agreements[terms.Seller].Add(terms);
    }

    /// <summary>Adds the slot that has just settled to everyone's rating.</summary>
    public void Rate(SlotSheet sheet)
    {
        for (var participant = 0; participant < _dealers.Length; participant++)
        {
            if (-sheet.Awards[participant].Position is { WattHours: > 0 } promised)
            {
                _ratings.Trade(participant, sheet.Slot, promised);
                _ratings.Settle(participant, sheet.Slot, sheet.Residuals[participant]);
            }
        }
    }

    public IReadOnlyList<Agreement> AgreementsOf(int participant) => _agreements[participant];

    public Price? FeeBetween(int seller, int buyer) =>
        Routes.Fee(setup.Zones, _sheet.Links, setup.Participants[seller].Zone, setup.Participants[buyer].Zone);

    public Rating RatingOf(int participant) => _ratings[participant];

    public ValueTask<Note?> SendAsync(Note note, CancellationToken cancellation) =>
        new(_dealers[note.To]?.Answer(note));

    public ValueTask<string?> RecordAsync(Note award, Signature confirmation, CancellationToken cancellation) =>
        new(record(award.Terms(), _sheet));
}
