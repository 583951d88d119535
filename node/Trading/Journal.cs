using System.Globalization;
using System.Text.Json;
using Exchange.Bindings;
using Exchange.Node.Sites;
using Exchange.Node.Storage;
using Exchange.Node.Strategies;
using Exchange.Node.Wire;
using Exchange.Rules;
using Google.Protobuf;

namespace Exchange.Node.Trading;

/// <summary>
/// The one owner of a node's own state: its strategy, and what it signed, was promised and won. An order or a reading
/// is stored before anyone sees it. What the chain can tell again rides along with the next commit.
/// </summary>
internal sealed class Journal
{
    /// <summary>How many settled slots stay at hand, in case a reorganisation opens them again.</summary>
    public const int Margin = 4;

    private const string StrategySetting = "strategy";
    private const string OldestCallSetting = "oldest-call";

    private readonly Lock _lock = new();
    private readonly NodeStore _store;

    // A record is never changed once it is here, so callers read it without the lock.
    private readonly SortedList<int, SlotRecord> _records = [];
    private readonly HashSet<int> _unsaved = [];
    private string _settings;
    private IStrategy _strategy;

    /// <param name="store">Where it is kept.</param>
    /// <param name="due">The slot of its next reading on the chain.</param>
    public Journal(NodeStore store, Slot due)
    {
        _store = store;
        _settings = store.Setting(StrategySetting) ?? JsonSerializer.Serialize(StrategySettings.Default);
        _strategy = JsonSerializer.Deserialize<StrategySettings>(_settings)!.Create();
        if (store.LastSlot() is { } last)
        {
            _strategy.Memory = Recall(last.Memory ?? new Memory());
            var first = new Slot(Math.Min(due.Number, last.Slot) - Margin);
            store.SlotsFrom(first).ForEach(kept => _records[kept.Slot] = kept);
            if (int.TryParse(store.Setting(OldestCallSetting), CultureInfo.InvariantCulture, out var oldest))
            {
                store.SlotsFrom(new Slot(oldest)).FindAll(kept => kept.Calls.Count > 0)
                    .ForEach(kept => _records[kept.Slot] = kept);
            }
        }
    }

    /// <summary>The earliest slot with a call that is not paid yet.</summary>
    public Slot? OldestCall
    {
        get
        {
            lock (_lock)
            {
                return _records.Values.FirstOrDefault(record => record.Calls.Count > 0) is { } oldest
                    ? new Slot(oldest.Slot)
                    : null;
            }
        }
    }

    /// <summary>The slot after the last one whose award is known.</summary>
    public Slot? NextToLearn
    {
        get
        {
            lock (_lock)
            {
                return _records.Values.LastOrDefault(record => record.Award is not null) is { } last
                    ? new Slot(last.Slot + 1)
                    : null;
            }
        }
    }

    public SlotRecord this[Slot slot]
    {
        get
        {
            lock (_lock)
            {
                return _records.GetValueOrDefault(slot.Number) ?? new SlotRecord { Slot = slot.Number };
            }
        }
    }

    public void SetStrategy(StrategySettings settings, bool afresh)
    {
        var (text, strategy) = (JsonSerializer.Serialize(settings), settings.Create());
        lock (_lock)
        {
            if (text != _settings || afresh)
            {
                _store.SaveSetting(StrategySetting, text);
                (_settings, _strategy) = (text, strategy);
                Commit();
            }
        }
    }

    /// <summary>Asks the strategy for an order, once for each slot, unless the owner has placed one by hand.</summary>
    public void Bid(in Outlook outlook, in SlotTerms terms, OrderSigner sign)
    {
        lock (_lock)
        {
            if (this[terms.Slot] is { Asked: true } or { Manual: true })
            {
                return;
            }

            var before = _strategy.Memory;
            Curve curve = default;
            _strategy.Bid(outlook, terms, ref curve);
            var record = this[terms.Slot].Clone();
            record.Asked = true;
            record.Order = curve.Count > 0 ? sign(terms.Slot, 0, curve).ToWire() : null;
            try
            {
                Keep(record, commit: record.Order is not null);
            }
            catch (StoreException)
            {
                _strategy.Memory = before;
                throw;
            }
        }
    }

    /// <summary>
    /// Signs the owner's own order, as a revision after the node's last and after one that was posted.
    /// </summary>
    public void Replace(Slot slot, in Curve curve, int posted, OrderSigner sign)
    {
        lock (_lock)
        {
            var record = this[slot].Clone();
            var revision = Math.Max(record.Order?.Revision ?? 0, posted) + 1;
            record.Manual = true;
            record.Order = revision <= ushort.MaxValue
                ? sign(slot, revision, curve).ToWire()
                : throw new RefusedException($"The order for slot {slot} cannot be revised again.");
            Keep(record, commit: true);
        }
    }

    public void AddReceipt(int clearer, V1.Receipt receipt, bool commit)
    {
        lock (_lock)
        {
            var record = this[new Slot(receipt.Slot)].Clone();
            record.Receipts.Add(new HeldReceipt { Clearer = clearer, Receipt = receipt });
            Keep(record, commit);
        }
    }

    /// <summary>
    /// Notes an award. One that a reorganisation has changed is corrected, but not learnt from again.
    /// </summary>
    /// <returns>False if it was known already.</returns>
    public bool Learn(Slot slot, in Award award)
    {
        lock (_lock)
        {
            var record = this[slot];
            if (record.Award?.FromWire() == award)
            {
                return false;
            }

            if (record is { Asked: true, Award: null })
            {
                _strategy.Learn(award);
            }

            record = record.Clone();
            record.Award = award.ToWire();
            Keep(record, commit: false);
            return true;
        }
    }

    /// <summary>
    /// Keeps a slot's first reading, so that the node never passes on two different ones of the same rank. Only a
    /// measured reading takes the place of an estimate.
    /// </summary>
    public V1.Reading AddReading(V1.Reading reading)
    {
        lock (_lock)
        {
            // A correction may be for a slot that was released long ago.
            var slot = new Slot(reading.Slot);
            var record = (_records.GetValueOrDefault(slot.Number) ?? _store.SlotAt(slot) ?? this[slot]).Clone();
            if (record.Reading is null || (record.Reading.IsEstimate && !reading.IsEstimate))
            {
                record.Reading = reading;
                Keep(record, commit: true);
            }

            return record.Reading;
        }
    }

    /// <returns>False if it is held already.</returns>
    public bool AddCall(V1.ReserveCall call)
    {
        lock (_lock)
        {
            var record = this[new Slot(call.Offer.Slot)].Clone();
            if (record.Calls.Contains(call))
            {
                return false;
            }

            if (!(OldestCall?.Number <= record.Slot))
            {
                _store.SaveSetting(OldestCallSetting, new Slot(record.Slot).ToString());
            }

            record.Calls.Add(call);
            Keep(record, commit: true);
            return true;
        }
    }

    /// <summary>Forgets a call that is paid. If a crash brings it back, the contract skips it.</summary>
    public void DropCall(V1.ReserveCall call)
    {
        lock (_lock)
        {
            var record = this[new Slot(call.Offer.Slot)].Clone();
            record.Calls.Remove(call);
            Keep(record, commit: false);
            if (OldestCall is var oldest && !(oldest?.Number <= record.Slot))
            {
                _store.SaveSetting(OldestCallSetting, $"{oldest}");
            }
        }
    }

    /// <summary>Stores a confirmation of an award, or forgets it.</summary>
    /// <returns>False if that changes nothing.</returns>
    public bool SetConfirmation(Slot slot, ByteString note, bool isHeld)
    {
        lock (_lock)
        {
            var record = this[slot].Clone();
            if (record.Confirmations.Remove(note) == isHeld)
            {
                return false;
            }

            record.Confirmations.AddRange(isHeld ? [note] : []);
            Keep(record, commit: true);
            return true;
        }
    }

    /// <summary>The unpaid calls on its reserve, in the order in which they came.</summary>
    public List<V1.ReserveCall> CallsBefore(Slot slot)
    {
        lock (_lock)
        {
            return [.. _records.Values.Where(record => record.Slot < slot.Number).SelectMany(record => record.Calls)];
        }
    }

    /// <summary>Every stored record from a slot on.</summary>
    public List<SlotRecord> History(Slot first)
    {
        Flush();
        return _store.SlotsFrom(first);
    }

    /// <summary>Frees the memory of slots that need no more work. They stay in the store.</summary>
    public void Release(Slot before)
    {
        lock (_lock)
        {
            var done = _records.Values.SkipLast(1)
                .TakeWhile(record => record.Slot < before.Number)
                .Where(record => record.Calls.Count == 0);
            foreach (var slot in done.Select(record => record.Slot).ToList())
            {
                if (_unsaved.Contains(slot))
                {
                    Commit();
                }

                _records.Remove(slot);
            }
        }
    }

    public void Flush()
    {
        lock (_lock)
        {
            if (_unsaved.Count > 0)
            {
                Commit();
            }
        }
    }

    private static Memory Note(StrategyMemory memory)
    {
        var note = new Memory { BidStreak = memory.BidStreak, AskStreak = memory.AskStreak };
        if (memory.Bid is { } bid)
        {
            note.Bid = bid.Millionths;
        }

        if (memory.Ask is { } ask)
        {
            note.Ask = ask.Millionths;
        }

        return note;
    }

    private static StrategyMemory Recall(Memory note) => new(
        note.HasBid ? new Price(note.Bid) : null,
        note.BidStreak,
        note.HasAsk ? new Price(note.Ask) : null,
        note.AskStreak);

    private void Keep(SlotRecord record, bool commit)
    {
        if (commit)
        {
            Commit(record);
        }
        else
        {
            _unsaved.Add(record.Slot);
        }

        _records[record.Slot] = record;
    }

    private void Commit(SlotRecord? changed = null)
    {
        var batch = _unsaved.ToDictionary(slot => slot, slot => _records[slot]);
        if (changed is not null)
        {
            batch[changed.Slot] = changed;
        }

        if (_records.Count > 0 && _records.Values[^1] is var last && last.Slot > (changed?.Slot ?? -1))
        {
            batch[last.Slot] = last;
        }

        if (batch.Count > 0)
        {
            var latest = batch[batch.Keys.Max()].Clone();
            latest.Memory = Note(_strategy.Memory);
            batch[latest.Slot] = latest;
            _store.Save(batch.Values);
            _unsaved.Clear();
        }
    }
}

internal delegate Signed<OrderMessage> OrderSigner(Slot slot, int revision, in Curve curve);
