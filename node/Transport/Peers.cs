using Exchange.Node.Chain;
using Exchange.Rules;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;

namespace Exchange.Node.Transport;

/// <summary>One node's calls to other members, at the addresses that the registry gives.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Peers
{
    private readonly int _participant;
    private readonly Channels _channels;
    private readonly NodeOptions _options;
    private readonly TimeSpan _patience;

    internal Peers(int participant, Channels channels, NodeOptions options, TimeSpan patience) =>
        (_participant, _channels, _options, _patience) = (participant, channels, options, patience);

    /// <summary>Makes a call through the node's tap, with a deadline.</summary>
    /// <exception cref="RpcException">The peer refused, or could not be reached.</exception>
    public async Task<TReply> CallAsync<TReply>(
        Peer peer,
        IMessage request,
        Func<GrpcChannel, CallOptions, AsyncUnaryCall<TReply>> call,
        CancellationToken cancellation)
        where TReply : IMessage
    {
        try
        {
            var described = new PeerCall(_participant, peer.Number, request);
            return (TReply)await (_options.Tap is { } tap ? tap(described, SendAsync) : SendAsync());
        }
        catch (RpcException) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }
        catch (ObjectDisposedException)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, "It has just moved to another address."));
        }

        async Task<IMessage> SendAsync()
        {
            using var sent =
                call(ChannelTo(peer), new(deadline: DateTime.UtcNow + _patience, cancellationToken: cancellation));
            return await sent;
        }
    }

    private GrpcChannel ChannelTo(Peer peer)
    {
        try
        {
            // Otherwise a member on another host could aim this node at the ports of its own machine.
            return _options.Tls && peer.Url.StartsWith("http:", StringComparison.OrdinalIgnoreCase)
                ? throw new RefusedException("Its address is not https.")
                : _channels.To(peer.Url, peer.Owner);
        }
        catch (RefusedException error)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, error.Message));
        }
    }
}
