using Exchange.Node.Telemetry;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Offers;

/// <summary>
/// Takes peers' offers, acceptances and cancellations off the network, and shows open offers. A member can make new
/// offers without end, so no call here is exempt from the limit on rate.
/// </summary>
internal sealed class OffersService(NodeHost host) : V1.Offers.OffersBase
{
    private Broker Broker => host.Serving.Broker;

    public override Task<V1.DeskPage> Browse(V1.BrowseRequest request, ServerCallContext context) =>
        CountRefusalsAsync(Broker.BrowseAsync(request, context.CancellationToken));

    public override Task<V1.SubmitOfferReply> SubmitOffer(V1.ContractOffer request, ServerCallContext context) =>
        CountRefusalsAsync(Broker.TakeAsync(request, context.CancellationToken));

    public override Task<V1.AcceptanceReply> Accept(V1.Acceptance request, ServerCallContext context) =>
        CountRefusalsAsync(Broker.GrantAsync(request, context.CancellationToken));

    public override Task<V1.SubmitOfferReply> ProposeCancellation(V1.Cancellation request, ServerCallContext context) =>
        CountRefusalsAsync(Broker.TakeAsync(request, context.CancellationToken));

    private static async Task<T> CountRefusalsAsync<T>(Task<T> answer)
    {
        try
        {
            return await answer;
        }
        catch (RpcException refusal)
        {
            NodeTelemetry.Refused(refusal.StatusCode.ToString());
            throw;
        }
        catch (RefusedException)
        {
            // The cause may name a path or the chain's server, which are no business of a peer's.
            NodeTelemetry.Refused(nameof(StatusCode.Unavailable));
            throw Messages.Refusal(StatusCode.Unavailable, "The node cannot reach its database or the chain.");
        }
    }
}
