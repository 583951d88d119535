using System.Threading.Channels;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Grpc.Core;

namespace Exchange.Node.Trading;

/// <summary>
/// Hands each new trade to the readers of the stream. A slow reader is cut off; the node never waits.
/// </summary>
internal sealed class TradeFeed
{
    private readonly List<Channel<V1.Trade>> _readers = [];
    private bool _closed;

    public Channel<V1.Trade> Subscribe()
    {
        lock (_readers)
        {
            if (_closed)
            {
                throw Messages.Refusal(StatusCode.Unavailable, "The node is stopping.");
            }

            if (_readers.Count == Limits.TradeStreams)
            {
                throw Messages.Refusal(StatusCode.ResourceExhausted, "Too many are reading this node's trades.");
            }

            _readers.Add(Channel.CreateBounded<V1.Trade>(Limits.TradeBacklog));
            return _readers[^1];
        }
    }

    public void Unsubscribe(Channel<V1.Trade> reader)
    {
        lock (_readers)
        {
            _readers.Remove(reader);
        }
    }

    public void Publish(V1.Trade trade)
    {
        lock (_readers)
        {
            foreach (var reader in _readers.Where(reader => !reader.Writer.TryWrite(trade)))
            {
                reader.Writer.TryComplete(Messages.Refusal(StatusCode.ResourceExhausted, "The reader fell behind."));
            }
        }
    }

    /// <summary>Ends every stream, so that stopping does not wait for their readers.</summary>
    public void Close()
    {
        lock (_readers)
        {
            _closed = true;
            _readers.ForEach(reader => reader.Writer.TryComplete());
        }
    }
}
