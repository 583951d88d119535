using System.Globalization;
using Exchange.Node.Chain;
using Exchange.Node.Telemetry;
using Exchange.Node.Transport;
using Exchange.Rules;

namespace Exchange.Node.Storage;

/// <summary>
/// Keeps the database in step with the chain: after a loss, after a devnet went back, and as slots age.
/// </summary>
internal sealed class Recovery
{
    private const string MarketSetting = "market";
    private const string QuietSetting = "quiet-until";
    private const int PruneEvery = 64;
    private const int RecentSlots = 4;

    private readonly Lock _lock = new();
    private readonly Membership _member;
    private readonly NodeStore _store;
    private int _freshStarts;
    private Slot _quietUntil;
    private Slot _pruned;

    public Recovery(Membership member, NodeStore store)
    {
        (_member, _store) = (member, store);
        _quietUntil = new Slot(int.Parse(store.Setting(QuietSetting) ?? "0", CultureInfo.InvariantCulture));
        if (store.Setting(MarketSetting) is not { } market)
        {
            // A node that never published an address cannot have promised anything.
            StartAfresh(wasLost: member.Entry.Url.Length > 0);
        }
        else if (market != OwnMarket)
        {
            throw new BadInputException(
                "The database belongs to another member or another exchange.",
                "Give this node its own.",
                store.FilePath);
        }
        else if (member.Options.Clock == NodeClock.Driven)
        {
            ForgetUndoneSlots();
        }
        else if (IsOldCopy())
        {
            StartAfresh(wasLost: true);
        }

        _freshStarts = store.FreshStarts;
    }

    private string OwnMarket => $"{_member.Contracts.Domain.Separator}/{_member.Number}";

    /// <summary>
    /// Whether the node may sign for a slot. After losing its database it cannot know what it promised for the slots
    /// that were open, so it neither bids in them nor clears them. A driven node stops only between slots.
    /// </summary>
    public bool MaySign(Slot slot)
    {
        lock (_lock)
        {
            if (_store.FreshStarts > _freshStarts)
            {
                StartAfresh(wasLost: true);
                _freshStarts = _store.FreshStarts;
            }

            return slot >= _quietUntil;
        }
    }

    /// <summary>Now and then drops old slots, but none whose reading is due or whose calls are unpaid.</summary>
    public void Prune(Slot learnt, Slot? oldestCall)
    {
        var keep = _member.Options.KeepSlots;
        var before = new Slot(Math.Min(learnt.Number + 1 - keep, _member.Market.DueOf(_member.Number).Number));
        before = oldestCall is { } called && called < before ? called : before;
        if (before - _pruned >= Math.Min(keep, PruneEvery))
        {
            _store.DropSlotsBefore(before);
            _pruned = before;
        }
    }

    private void StartAfresh(bool wasLost)
    {
        if (wasLost && _member.Options.Clock == NodeClock.Own)
        {
            _quietUntil = _member.Market.OpenSlot + Limits.SlotsAhead + 1;
            _store.SaveSetting(QuietSetting, _quietUntil.ToString());
            _member.Log.SitsOut(_quietUntil.Number);
        }

        _store.SaveSetting(MarketSetting, OwnMarket);
    }

    /// <summary>
    /// Whether the chain shows a recent order or clearing of this node that the database does not know. It then came
    /// from a backup, and may lack promises for the open slots too.
    /// </summary>
    private bool IsOldCopy()
    {
        var (market, own) = (_member.Market, _member.Number);
        var first = new Slot(Math.Max(_quietUntil.Number, market.OpenSlot.Number - RecentSlots));
        var signed = _store.SlotsFrom(first).ToDictionary(record => record.Slot, record => record.Order?.Revision);
        for (var slot = first; slot < market.OpenSlot; slot++)
        {
            // The wallet posts orders that the node never saw.
            var outcome = market.OutcomeOf(slot);
            var included = market.PostedOrder(own, slot) is null ? outcome?.RevisionOf(own) : null;
            if (included > (signed.GetValueOrDefault(slot.Number) ?? -1)
                || (outcome?.Clearer == own && _store.Sealed < slot))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// A devnet that was killed resumes from its last saved slot, while its nodes may have got further.
    /// </summary>
    private void ForgetUndoneSlots()
    {
        var open = _member.Market.OpenSlot;
        var ahead = _store.SlotsFrom(open);
        if (ahead.Exists(record => record.Award is not null || record.Slot > open.Number))
        {
            ahead.ForEach(record => _store.DropSlot(new Slot(record.Slot)));
            if (ahead[0] is { Manual: true } byHand && byHand.Slot == open.Number)
            {
                var memory = _store.LastSlot()?.Memory;
                _store.Save(
                    [new SlotRecord { Slot = byHand.Slot, Order = byHand.Order, Manual = true, Memory = memory }]);
            }
        }
        else if (ahead is [{ Receipts.Count: > 0 } promised])
        {
            // Its clearer may have got further and dropped its book, so the order is sent again.
            promised.Receipts.Clear();
            _store.Save([promised]);
        }

        if (_store.Sealed >= open || _store.BooksFrom(open + 1).Count > 0)
        {
            _store.DropBooks();
            _store.Sealed = open - 1;
        }
    }
}
