using System.Diagnostics.CodeAnalysis;
using Exchange.Node.Telemetry;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Wire;

/// <summary>How a service turns down what a peer has sent.</summary>
internal static class Checks
{
    public static void Require([DoesNotReturnIf(false)] bool holds, StatusCode code, string otherwise)
    {
        if (!holds)
        {
            throw Messages.Refusal(code, otherwise);
        }
    }

    /// <summary>A rule of a message's own form.</summary>
    public static void Require([DoesNotReturnIf(false)] bool holds, string rule) =>
        Require(holds, StatusCode.InvalidArgument, rule);

    /// <summary>Counts a call that is turned down, and keeps the node's own troubles out of the answer.</summary>
    public static async Task<T> CountRefusalsAsync<T>(Task<T> answer)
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
