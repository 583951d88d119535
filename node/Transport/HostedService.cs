using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Exchange.Node.Transport;

/// <summary>A gRPC service that a server offers.</summary>
public sealed class HostedService
{
    private HostedService(Type type, object instance, Action<IEndpointRouteBuilder> map) =>
        (Type, Instance, Map) = (type, instance, map);

    internal Type Type { get; }

    internal object Instance { get; }

    internal Action<IEndpointRouteBuilder> Map { get; }

    /// <param name="service">An implementation of a generated base class. The one object answers every call.</param>
    public static HostedService Of<T>(T service)
        where T : class => new(typeof(T), service, routes => routes.MapGrpcService<T>());
}
