using Microsoft.Extensions.Logging;

namespace Exchange.Node.Tenders;

/// <summary>What a node on its own clock logs of tenders, lots and hedges.</summary>
internal static partial class DealingLog
{
    [LoggerMessage(60, LogLevel.Information, "Slot {Slot}: agreed {WattHours} Wh at {Price} with {Peer} ({Deal})")]
    public static partial void Agreed(
        this ILogger log, int slot, long wattHours, decimal price, string peer, Deal deal);

    [LoggerMessage(61, LogLevel.Information, "Slot {Slot}: {Peer} declined: {Objection} ({Deal})")]
    public static partial void Declined(this ILogger log, int slot, string peer, Objection objection, Deal deal);

    [LoggerMessage(62, LogLevel.Information, "Slot {Slot}: found no peer for its step {Step}")]
    public static partial void FoundNobody(this ILogger log, int slot, DealStep step);

    [LoggerMessage(63, LogLevel.Warning, "Slot {Slot}: {Refusal}")]
    public static partial void NotRecorded(this ILogger log, int slot, string refusal);

    [LoggerMessage(64, LogLevel.Debug, "{Peer} did not say how it deals, and is left out: {Reason}")]
    public static partial void Absent(this ILogger log, string peer, string reason);
}
