using Exchange.Node.Transport;
using Grpc.Core;

namespace Exchange.Node.Reserves;

/// <summary>Takes peers' offers of reserve, and their calls on this node's offers, off the network.</summary>
internal sealed class ReservesService(NodeHost host) : V1.Reserves.ReservesBase
{
    public override Task<V1.ReserveReply> SubmitOffer(V1.ReserveOffer request, ServerCallContext context) =>
        Reply(context, isNew: host.Serving.Reserves.Take(request));

    public override Task<V1.ReserveReply> Activate(V1.ReserveCall request, ServerCallContext context) =>
        Reply(context, isNew: host.Serving.Reserves.Take(request));

    private static Task<V1.ReserveReply> Reply(ServerCallContext context, bool isNew)
    {
        if (isNew)
        {
            Gatekeeper.MarkUseful(context);
        }

        return Task.FromResult(new V1.ReserveReply());
    }
}
