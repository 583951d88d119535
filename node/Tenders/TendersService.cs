using Exchange.Node.Transport;
using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Tenders;

/// <summary>Takes peers' tenders, offers and awards off the network.</summary>
internal sealed class TendersService(NodeHost host) : V1.Tenders.TendersBase
{
    public override async Task<V1.SignedNote> Deliver(V1.SignedNote request, ServerCallContext context)
    {
        var answer = await CountRefusalsAsync(host.Serving.Tenders.AnswerAsync(request, context.CancellationToken));
        Gatekeeper.MarkUseful(context);
        return answer;
    }

    public override Task<V1.Parts> GetParts(V1.PartsRequest request, ServerCallContext context) =>
        Task.FromResult(DealerFinder.Answer(host.Serving.Tenders.Own?.Parts));
}
