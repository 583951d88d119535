using Exchange.Node.Transport;
using Grpc.Core;

namespace Exchange.Node.Tenders;

/// <summary>Takes peers' tenders, offers and awards off the network.</summary>
internal sealed class TendersService(NodeHost host) : V1.Tenders.TendersBase
{
    public override Task<V1.SignedNote> Deliver(V1.SignedNote request, ServerCallContext context)
    {
        var answer = host.Serving.Tenders.Answer(request);
        Gatekeeper.MarkUseful(context);
        return Task.FromResult(answer);
    }
}
