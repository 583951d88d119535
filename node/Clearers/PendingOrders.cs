using System.Threading.Channels;
using Exchange.Bindings;
using Exchange.Node.Storage;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Clearers;

/// <summary>
/// The one owner of a clearer's books. An order is accepted only once it is stored, and none after the book is sealed,
/// so an honest clearer can keep every promise whenever it is killed. Orders that arrive together share a commit.
/// </summary>
internal sealed class PendingOrders : IAsyncDisposable
{
    private readonly Lock _lock = new();
    private readonly NodeStore _store;
    private readonly Dictionary<Slot, Dictionary<int, Held>> _books = [];
    private readonly Channel<Arrival> _queue = Channel.CreateBounded<Arrival>(Limits.QueuedOrders);
    private readonly Task _worker;
    private Slot _sealed;

    /// <param name="store">Where the books are kept.</param>
    /// <param name="first">The earliest slot that can still be cleared.</param>
    public PendingOrders(NodeStore store, Slot first)
    {
        _store = store;
        _sealed = store.Sealed;
        foreach (var order in store.BooksFrom(first))
        {
            BookOf(new Slot(order.Slot))[order.Participant] = new Held(order.FromWire(), Revisions: 1);
        }

        _worker = Task.Run(WorkAsync);
    }

    /// <summary>Takes an order whose signature has been checked.</summary>
    /// <returns>Whether it was new, once it is stored.</returns>
    /// <exception cref="RpcException">It is refused.</exception>
    public Task<bool> AcceptAsync(Signed<OrderMessage> order)
    {
        var arrival = new Arrival(order, new(TaskCreationOptions.RunContinuationsAsynchronously));
        return _queue.Writer.TryWrite(arrival)
            ? arrival.Outcome.Task
            : throw Messages.Refusal(StatusCode.ResourceExhausted, "Too many orders are waiting.");
    }

    /// <summary>Closes the books of this slot and earlier ones for good, and gives this one's orders.</summary>
    public List<Signed<OrderMessage>> Seal(Slot slot)
    {
        lock (_lock)
        {
            if (slot > _sealed)
            {
                _store.Sealed = slot;
                _sealed = slot;
            }

            return _books.TryGetValue(slot, out var book) ? [.. book.Values.Select(held => held.Order)] : [];
        }
    }

    /// <summary>Drops the books of slots that can no longer be cleared.</summary>
    public void Release(Slot before)
    {
        lock (_lock)
        {
            if (_books.Keys.Where(slot => slot < before).ToList() is [_, ..] ended)
            {
                _store.DropBooksBefore(before);
                ended.ForEach(slot => _books.Remove(slot));
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        _queue.Writer.TryComplete();
        await _worker;
    }

    private async Task WorkAsync()
    {
        while (await _queue.Reader.WaitToReadAsync())
        {
            var batch = new List<Arrival>();
            while (batch.Count < Limits.QueuedOrders && _queue.Reader.TryRead(out var arrival))
            {
                batch.Add(arrival);
            }

            lock (_lock)
            {
                Store(batch);
            }
        }
    }

    private void Store(List<Arrival> batch)
    {
        var added = new Dictionary<(Slot Slot, int Participant), Held>();
        var accepted = new List<(Arrival Arrival, bool IsNew)>();
        foreach (var arrival in batch)
        {
            var order = arrival.Order.Message;
            var key = (order.Slot, order.Participant);
            var held = added.GetValueOrDefault(key)
                ?? _books.GetValueOrDefault(order.Slot)?.GetValueOrDefault(order.Participant);
            var isNew = held?.Order.Message != order;
            if (isNew && Objection(order, held) is { } refusal)
            {
                arrival.Outcome.SetException(refusal);
                continue;
            }

            accepted.Add((arrival, isNew));
            if (isNew)
            {
                added[key] = new Held(arrival.Order, (held?.Revisions ?? 0) + 1);
            }
        }

        try
        {
            Add(added.Values);
            accepted.ForEach(entry => entry.Arrival.Outcome.SetResult(entry.IsNew));
        }
        catch (StoreException error)
        {
            accepted.ForEach(entry => entry.Arrival.Outcome.SetException(error));
        }
    }

    private RpcException? Objection(OrderMessage order, Held? held) => held switch
    {
        _ when order.Slot <= _sealed => Messages.Refusal(StatusCode.FailedPrecondition, "That slot's book is closed."),
        null => null,
        _ when order.Revision < held.Order.Message.Revision =>
            Messages.Refusal(StatusCode.FailedPrecondition, "A later revision has replaced that order."),
        _ when order.Revision == held.Order.Message.Revision =>
            Messages.Refusal(StatusCode.AlreadyExists, "A different order with that revision is held."),
        { Revisions: >= Limits.RevisionsPerSlot } =>
            Messages.Refusal(StatusCode.ResourceExhausted, "That order has been revised too often."),
        _ => null,
    };

    private void Add(IReadOnlyCollection<Held> orders)
    {
        if (orders.Count > 0)
        {
            _store.AddToBooks([.. orders.Select(held => held.Order.ToWire())]);
        }

        foreach (var held in orders)
        {
            BookOf(held.Order.Message.Slot)[held.Order.Message.Participant] = held;
        }
    }

    private Dictionary<int, Held> BookOf(Slot slot) => _books.GetValueOrDefault(slot) ?? (_books[slot] = []);

    private sealed record Held(Signed<OrderMessage> Order, int Revisions);

    private sealed record Arrival(Signed<OrderMessage> Order, TaskCompletionSource<bool> Outcome);
}
