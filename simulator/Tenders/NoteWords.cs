using System.Text.Json;
using Exchange.Node.Tenders;
using Exchange.Simulator.Files;
using Exchange.Simulator.Results;

namespace Exchange.Simulator.Tenders;

/// <summary>Notes as <c>messages.csv</c> and the dashboard word them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class NoteWords
{
    internal const string Columns = "time,from,to,message,deal,kwh,price,reason";

    /// <summary>A kind, deal or objection, as in <c>day-ahead</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>What it says after its kind, as in <c>2 kWh at 0.05</c>.</summary>
    public static string Content(NoteSummary note) => note switch
    {
        { Kind: NoteKind.Decline } => Of(note.Objection),
        { Price: { } price } => FormattableString.Invariant($"{note.Energy} at {price.PerKilowattHour}"),
        _ => note.Energy.ToString(),
    };

    internal static void Write(CsvWriter file, SlotRecord record)
    {
        var participants = record.Setup.Participants;
        foreach (var note in record.Sheet.Dealing!.Notes)
        {
            var declines = note.Kind == NoteKind.Decline;
            file.Time(record.Start).Text(participants[note.From].Name).Text(participants[note.To].Name)
                .Text(Of(note.Kind)).Text(Of(note.Deal))
                .Number(declines ? null : note.Energy.KilowattHours).Number(note.Price?.PerKilowattHour)
                .Text(declines ? Of(note.Objection) : "").EndRow();
        }
    }
}
