using System.Diagnostics;
using Exchange.Node.Offers;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Simulator.Tenders;
using Google.Protobuf;
using Grpc.Core;
using V1 = Exchange.Node.V1;

namespace Exchange.Devnet.Dashboard;

/// <summary>The latest calls between nodes. They are put into words only when someone looks.</summary>
internal sealed class MessageLog(IReadOnlyList<Participant> participants)
{
    public const int Kept = 5000;
    public const int Shown = 200;

    private readonly Queue<Entry> _entries = new();

    public async Task<IMessage> TapAsync(PeerCall call, Func<Task<IMessage>> send)
    {
        var started = Stopwatch.GetTimestamp();
        try
        {
            var reply = await send();
            Add(call, AnswerIn(reply), failed: false, started);
            return reply;
        }
        catch (RpcException error)
        {
            Add(call, $"{error.StatusCode}: {error.Status.Detail}", failed: true, started);
            throw;
        }
    }

    /// <summary>The newest messages that hold every word of the filter.</summary>
    public object Find(string filter)
    {
        Entry[] entries;
        lock (_entries)
        {
            entries = [.. _entries];
        }

        var words = filter.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var found = Enumerable.Reverse(entries).Select(Describe).Where(line => words.All(word => Matches(line, word)));
        return new { Kept = entries.Length, Messages = found.Take(Shown).ToArray() };
    }

    private static string AnswerIn(IMessage reply) => reply switch
    {
        V1.Receipt => "receipt",
        V1.AcceptanceReply => "signature",
        V1.SignedNote wire when wire.FromWire().Summarise() is var note =>
            $"{NoteWords.Of(note.Kind)}: {NoteWords.Content(note)}",
        _ => "accepted",
    };

    private static string Words(V1.Step step)
    {
        var verb = step.Kind switch
        {
            V1.Step.Types.Kind.Buy => "buy",
            V1.Step.Types.Kind.Sell => "sell",
            V1.Step.Types.Kind.EmergencyBuy => "emergency",
            _ => "reserve",
        };
        return FormattableString.Invariant(
            $"{verb} {new Energy(step.WattHours)} at {new Price(step.Price).PerKilowattHour}");
    }

    /// <summary>
    /// A whole name or number matches only itself, so that <c>home-1</c> does not find <c>home-12</c>.
    /// </summary>
    private bool Matches(Line line, string word)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        if (participants.Any(participant => participant.Name.Equals(word, AnyCase)))
        {
            return line.From.Equals(word, AnyCase) || line.To.Equals(word, AnyCase);
        }

        return int.TryParse(word, out var slot)
            ? line.Slot == slot
            : $"{line.From} {line.To} {line.Kind} {line.Content} {line.Answer} {(line.Failed ? "failed" : "")}"
                .Contains(word, AnyCase);
    }

    private void Add(PeerCall call, string answer, bool failed, long started)
    {
        lock (_entries)
        {
            _entries.Enqueue(new Entry(call, answer, failed, Stopwatch.GetElapsedTime(started)));
            if (_entries.Count > Kept)
            {
                _entries.Dequeue();
            }
        }
    }

    private string Words(Offer offer) =>
        $"{NameOf(offer.Maker)}/{offer.Number}: {Wallet.Terminal.Names.Of(offer.Terms.Kind)}, "
        + $"{offer.Terms.EnergyFrom(offer.Terms.First)} from {NameOf(offer.Terms.Seller)} at {offer.Terms.Price.Base}";

    private Line Describe(Entry entry)
    {
        var note = (entry.Call.Request as V1.SignedNote)?.FromWire();
        var (slot, content) = entry.Call.Request switch
        {
            _ when note is not null =>
                (note.Slot.Number, $"{NoteWords.Of(note.Deal)} {NoteWords.Content(note.Summarise())}"),
            V1.Order order => (order.Slot, string.Join(", ", order.Steps.Select(Words).DefaultIfEmpty("nothing"))),
            V1.Reading reading => (reading.Slot, $"net {new Energy(reading.Net)}"),
            V1.ContractOffer offer => (offer.Terms.First, Words(offer.FromWire().Message)),
            V1.Acceptance acceptance => (null, $"of offer {NameOf(entry.Call.To)}/{acceptance.Number}"),
            V1.Cancellation cancellation => (null, $"of contract {cancellation.Id}"),
            var other => ((int?)null, other.ToString() ?? ""),
        };
        var kind = note is null ? entry.Call.Request.Descriptor.Name.ToLowerInvariant() : NoteWords.Of(note.Kind);
        var milliseconds = Math.Round(entry.Took.TotalMilliseconds, 1);
        var (from, to) = (NameOf(entry.Call.From), NameOf(entry.Call.To));
        return new Line(slot, from, to, kind, content, entry.Answer, entry.Failed, milliseconds);
    }

    private string NameOf(int participant) => participants.ElementAtOrDefault(participant)?.Name ?? $"#{participant}";

    private readonly record struct Entry(PeerCall Call, string Answer, bool Failed, TimeSpan Took);

    private sealed record Line(
        int? Slot, string From, string To, string Kind, string Content, string Answer, bool Failed, double Ms);
}
