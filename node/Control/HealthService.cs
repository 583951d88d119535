using Exchange.Node.Wire;
using Grpc.Core;
using Grpc.Health.V1;
using static Grpc.Health.V1.HealthCheckResponse.Types;

namespace Exchange.Node.Control;

/// <summary>
/// The standard gRPC health check, answered from the node's state at that moment and with no timer of its own.
/// </summary>
internal sealed class HealthService(NodeHost host) : Health.HealthBase
{
    private static readonly TimeSpan s_watchInterval = TimeSpan.FromSeconds(1);

    private ServingStatus Status => host.IsHealthy ? ServingStatus.Serving : ServingStatus.NotServing;

    public override Task<HealthCheckResponse> Check(HealthCheckRequest request, ServerCallContext context) =>
        IsKnown(request)
            ? Task.FromResult(new HealthCheckResponse { Status = Status })
            : throw Messages.Refusal(StatusCode.NotFound, "There is no such service.");

    public override async Task Watch(
        HealthCheckRequest request, IServerStreamWriter<HealthCheckResponse> responseStream, ServerCallContext context)
    {
        using var timer = new PeriodicTimer(s_watchInterval);
        ServingStatus? told = null;
        do
        {
            var status = IsKnown(request) ? Status : ServingStatus.ServiceUnknown;
            if (status != told)
            {
                await responseStream.WriteAsync(new() { Status = status }, context.CancellationToken);
                told = status;
            }
        }
        while (await timer.WaitForNextTickAsync(context.CancellationToken));
    }

    private static bool IsKnown(HealthCheckRequest request) =>
        request.Service.Length == 0
        || request.Service == V1.Owner.Descriptor.FullName
        || request.Service == V1.Clearer.Descriptor.FullName;
}
