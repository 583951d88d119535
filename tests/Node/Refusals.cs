using Grpc.Core;

namespace Exchange.Tests.Node;

internal static class Refusals
{
    /// <summary>The code with which a call is turned down.</summary>
    public static async Task<StatusCode> RefusalAsync<T>(this AsyncUnaryCall<T> call) =>
        (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).StatusCode;
}
