using Exchange.Node.Tenders;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Tenders;
using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Tenders;

/// <summary>A scenario played in memory, with every note that passed between its nodes.</summary>
internal sealed record Dealings(Scenario Scenario, Summary Summary, List<(int Slot, NoteSummary Note)> Notes)
{
    /// <summary>Every part at once, across a link, with faults, errors, a poor member and a rating to lose.</summary>
    public const string Busy = """
        start: 2026-06-01T21:00
        duration: 6h
        zones: [{name: town}, {name: hill, parent: town, limit_kw: 6, fee: 0.004}]
        participants:
          - name: home
            count: 2
            forecast: {error: 0.1}
            tender: {min_rating: 0.9}
            devices: [{type: load, profile: home, annual_kwh: 20000, shiftability: 0.1}]
          - {name: poor, deposit: 0.05, tender: {from: [gas]}, devices: [{type: load, kw: 1}]}
          - {name: shop, tender: {share: 0.3}, hedge: {share: 0.9, min_rating: 0.5},
             devices: [{type: load, kw: [4, 3]}]}
          - {name: gas, quote: {type: quadratic, price: 0.06, capacity_kw: 4}, devices: [{type: power-station, kw: 5}]}
          - {name: coal, zone: hill, quote: {type: off-peak, price: 0.11, capacity_kw: 8, peak_price: 0.2},
             devices: [{type: power-station, kw: 8}]}
          - {name: wind, zone: hill, lots: {price: 0.05}, devices: [{type: generator, kw: [3, 1]}]}
          - {name: farm, hedge: {type: call, premium_per_kwh: 0.01}, devices: [{type: generator, kw: 2}]}
          - {name: mill, lots: true, hedge: true, devices: [{type: generator, kw: 1}]}
        contracts:
          - {type: forward, buyer: shop, seller: gas, kw: 0.5, price: 0.12, at: 1h, for: 4h}
        events:
          - {type: failure, participant: mill, device: generator, at: 65m, for: 50m}
          - {type: crash, participant: gas, at: 1h, for: 1h}
          - {type: outage, zone: hill, at: 4h, for: 1h}
        """;

    public static Dealings Of(string yaml, params string[] assignments) => Of(Play.Load(yaml, assignments));

    public static Dealings Of(Scenario scenario)
    {
        var notes = new List<(int, NoteSummary)>();
        var summary = Play.Watching(
            scenario, slot => notes.AddRange(slot.Sheet.Dealing!.Notes.Select(note => (slot.Sheet.Slot.Number, note))));
        return new Dealings(scenario, summary, notes);
    }

    /// <summary>Notes of some kinds, or of all, as in <c>gas>home quote 2 kWh at 0.08</c>.</summary>
    public string[] Said(params NoteKind[] kinds) =>
        Said(note => kinds.Length == 0 || kinds.Contains(note.Kind));

    public string[] Said(Func<NoteSummary, bool> which) =>
    [
        .. Notes.Select(entry => entry.Note).Where(which).Select(
            note => $"{NameOf(note.From)}>{NameOf(note.To)} {NoteWords.Of(note.Kind)} {NoteWords.Content(note)}"),
    ];

    public decimal BillOf(string name) => Summary.Participants[name].Bill;

    private string NameOf(int participant) => Scenario.Participants[participant].Name;
}
