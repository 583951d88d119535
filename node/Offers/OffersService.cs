using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Offers;

/// <summary>
/// Takes peers' offers, acceptances and cancellations off the network, and shows open offers. A member can make new
/// offers without end, so no call here is exempt from the limit on rate.
/// </summary>
internal sealed class OffersService(NodeHost host) : V1.Offers.OffersBase
{
    private OfferNegotiator Offers => host.Serving.Offers;

    public override Task<V1.DeskPage> Browse(V1.BrowseRequest request, ServerCallContext context) =>
        CountRefusalsAsync(Offers.BrowseAsync(request, context.CancellationToken));

    public override Task<V1.SubmitOfferReply> SubmitOffer(V1.ContractOffer request, ServerCallContext context) =>
        CountRefusalsAsync(Offers.TakeAsync(request, context.CancellationToken));

    public override Task<V1.AcceptanceReply> Accept(V1.Acceptance request, ServerCallContext context) =>
        CountRefusalsAsync(Offers.GrantAsync(request, context.CancellationToken));

    public override Task<V1.SubmitOfferReply> ProposeCancellation(V1.Cancellation request, ServerCallContext context) =>
        CountRefusalsAsync(Offers.TakeAsync(request, context.CancellationToken));
}
