using Google.Protobuf;
using Grpc.Core;

namespace Exchange.Node.Transport;

/// <summary>One call from a node to a peer.</summary>
/// <param name="From">The caller's participant number.</param>
/// <param name="To">The peer's.</param>
/// <param name="Request">What is sent, such as a <see cref="V1.Order"/>.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct PeerCall(int From, int To, IMessage Request);

/// <summary>
/// Stands between a node and its peers, and returns the reply that <paramref name="send"/> gives. It may watch the
/// call, delay it, send it twice, or lose it by throwing an <see cref="RpcException"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate Task<IMessage> MessageTap(PeerCall call, Func<Task<IMessage>> send);
