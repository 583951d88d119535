using Exchange.Node.Storage;
using Exchange.Node.Telemetry;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Grpc.Core;

namespace Exchange.Node.Clearers;

/// <summary>Takes peers' orders and readings off the network for the clearer role.</summary>
internal sealed class ClearerService(NodeHost host) : V1.Clearer.ClearerBase
{
    public override Task<V1.Receipt> SubmitOrder(V1.Order request, ServerCallContext context) =>
        CountRefusalsAsync(async () =>
        {
            var (receipt, isNew) = await host.Serving.Clearer.TakeAsync(request.FromWire(), context.CancellationToken);
            Credit(context, isNew);
            return receipt.ToWire();
        });

    public override Task<V1.SubmitReadingReply> SubmitReading(V1.Reading request, ServerCallContext context) =>
        CountRefusalsAsync(() =>
        {
            Credit(context, host.Serving.Clearer.Take(request.FromWire()));
            return Task.FromResult(new V1.SubmitReadingReply());
        });

    private static void Credit(ServerCallContext context, bool isNew)
    {
        if (isNew)
        {
            Gatekeeper.MarkUseful(context);
        }
    }

    private static async Task<T> CountRefusalsAsync<T>(Func<Task<T>> answer)
    {
        try
        {
            return await answer();
        }
        catch (RpcException refusal)
        {
            NodeTelemetry.Refused(refusal.StatusCode.ToString());
            throw;
        }
        catch (StoreException)
        {
            NodeTelemetry.Refused("database");
            throw Messages.Refusal(StatusCode.Unavailable, "The clearer cannot store the order.");
        }
    }
}
