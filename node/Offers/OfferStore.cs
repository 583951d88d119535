using System.Globalization;
using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Storage;
using Exchange.Node.Transport;
using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Offers;

/// <summary>
/// What a node holds: its own offers, those made to it, and halves of cancellations. Each is stored before it counts.
/// An offer that has expired or is used stays until its room is needed, so that a late taker learns which it was.
/// </summary>
internal sealed class OfferStore(Membership member, NodeStore store)
{
    private const string LastNumberSetting = "last-offer";
    private const int PageBytes = Limits.MessageBytes * 3 / 4;
    private const long CancellationKeys = 1L << 62;

    private readonly Lock _lock = new();
    private int _lastNumber;

    /// <summary>Read on first use, which most nodes never make.</summary>
    private SortedDictionary<long, Held> Entries =>
        field ??= new(store.OfferEntries().Select(Held.Of).ToDictionary(held => held.Key));

    /// <summary>A number that none of this node's offers has had.</summary>
    public int NextNumber()
    {
        lock (_lock)
        {
            var stored = int.Parse(store.Setting(LastNumberSetting) ?? "0", CultureInfo.InvariantCulture);
            _lastNumber = Math.Max(_lastNumber, stored) + 1;
            store.SaveSetting(LastNumberSetting, _lastNumber.ToString(CultureInfo.InvariantCulture));
            return _lastNumber;
        }
    }

    public Offer? Own(int number)
    {
        lock (_lock)
        {
            return Entries.GetValueOrDefault(KeyOf(member.Number, number))?.Offer;
        }
    }

    /// <summary>Stores an entry whose signature has been checked.</summary>
    public void Add(V1.DeskEntry entry)
    {
        var held = Held.Of(entry);
        lock (_lock)
        {
            if (Entries.TryGetValue(held.Key, out var known) && known.Entry.Equals(entry))
            {
                return;
            }

            // A running agreement has at most two halves, and the rest are of no more use.
            Drop(Entries.Values.Where(other => other.Offer is null && !Stands(other)));
            if (known is null && held.Offer is { } offer)
            {
                MakeRoomFor(offer.Maker);
            }

            store.AddOfferEntry(held.Key, entry);
            Entries[held.Key] = held;
        }
    }

    public void Remove(V1.DeskEntry entry)
    {
        lock (_lock)
        {
            Drop([Held.Of(entry)]);
        }
    }

    /// <summary>A page of everything, for the owner.</summary>
    public V1.DeskPage List(long from) => Page(from, _ => true);

    /// <summary>A page of this node's open offers, for anyone.</summary>
    public V1.DeskPage Browse(V1.BrowseRequest request) => Page(
        request.From,
        held => held.Offer is { IsOpen: true } offer
            && (request.Number == 0 ? Stands(held) : offer.Number == request.Number));

    private static long KeyOf(int high, int low) => ((long)high << 32) | (uint)low;

    private bool Stands(Held held) => held.Offer is { } offer
        ? member.Market.OpenSlot <= offer.Terms.Expires && !member.Market.IsUsed(held.TermsHash)
        : member.Market.Unfinished(held.Entry.Cancellation.Id) is not null;

    private void MakeRoomFor(int maker)
    {
        if (maker == member.Number)
        {
            MakeRoom(Limits.OwnOffers, other => other == maker, "of its own. Withdraw some first");
            return;
        }

        MakeRoom(Limits.OffersFromOneMember, other => other == maker, "from that member");
        MakeRoom(Limits.OffersFromAll, other => other != member.Number, "from other members");
    }

    private void MakeRoom(int most, Func<int, bool> counts, string whose)
    {
        var held = Entries.Values.Where(one => one.Offer is { } offer && counts(offer.Maker)).ToList();
        if (held.Count >= most)
        {
            var lapsed = held.Find(one => !Stands(one));
            Require(lapsed is not null, StatusCode.ResourceExhausted, $"The node holds {most} offers {whose}.");
            Drop([lapsed]);
        }
    }

    private void Drop(IEnumerable<Held> entries)
    {
        foreach (var held in entries.ToList())
        {
            store.DropOfferEntry(held.Key);
            Entries.Remove(held.Key);
        }
    }

    private V1.DeskPage Page(long from, Func<Held, bool> shows)
    {
        var (page, bytes) = (new V1.DeskPage(), 0);
        lock (_lock)
        {
            foreach (var held in Entries.Values.Where(held => held.Key >= from && shows(held)))
            {
                if ((bytes += held.Entry.CalculateSize()) > PageBytes)
                {
                    page.Next = held.Key;
                    break;
                }

                page.Entries.Add(held.Entry);
            }
        }

        return page;
    }

    private sealed record Held(long Key, V1.DeskEntry Entry, Offer? Offer = null, Hash TermsHash = default)
    {
        public static Held Of(V1.DeskEntry entry) => entry.Offer?.FromWire().Message is { } offer
            ? new(KeyOf(offer.Maker, offer.Number), entry, offer, offer.TermsHash())
            : new(CancellationKeys | KeyOf(entry.Cancellation.Id, entry.Cancellation.Party), entry);
    }
}
