using Microsoft.Extensions.Logging;

namespace Exchange.Node.Telemetry;

/// <summary>Everything that a node logs. Each event has a fixed number, and its values as named fields.</summary>
internal static partial class NodeLog
{
    [LoggerMessage(1, LogLevel.Information, "{Name} is participant {Participant} and listens on {Url}")]
    public static partial void Joined(this ILogger log, string name, int participant, string url);

    [LoggerMessage(2, LogLevel.Information, "Stopped")]
    public static partial void Stopped(this ILogger log);

    [LoggerMessage(90, LogLevel.Warning, "{Warning}")]
    public static partial void ConfigWarning(this ILogger log, string warning);

    [LoggerMessage(3, LogLevel.Error, "The database was damaged. It is kept as {Path}, and rebuilt from the chain")]
    public static partial void DatabaseDamaged(this ILogger log, string path);

    [LoggerMessage(4, LogLevel.Warning, "Earlier promises are unknown, so the node sits out until slot {Slot}")]
    public static partial void SitsOut(this ILogger log, int slot);

    [LoggerMessage(5, LogLevel.Warning, "{Duty} failed and will be tried again: {Reason}")]
    public static partial void DutyFailed(this ILogger log, string duty, string reason);

    [LoggerMessage(10, LogLevel.Information, "Slot {Slot}: clearer {Clearer} gave a receipt for revision {Revision}")]
    public static partial void GotReceipt(this ILogger log, int slot, int clearer, int revision);

    [LoggerMessage(11, LogLevel.Warning, "Slot {Slot}: clearer {Clearer} did not take the {What}: {Reason}")]
    public static partial void NotTaken(this ILogger log, int slot, int clearer, string what, string reason);

    [LoggerMessage(12, LogLevel.Warning, "Slot {Slot}: the order had no receipt, and was posted to the chain")]
    public static partial void Posted(this ILogger log, int slot);

    [LoggerMessage(13, LogLevel.Information, "Slot {Slot}: position {WattHours} Wh, paid {Paid}")]
    public static partial void Awarded(this ILogger log, int slot, long wattHours, decimal paid);

    [LoggerMessage(14, LogLevel.Warning, "Slot {Slot}: clearer {Clearer} left out the order; its bond was claimed")]
    public static partial void Claimed(this ILogger log, int slot, int clearer);

    [LoggerMessage(15, LogLevel.Warning, "Slot {Slot}: the meter gave no reading in time, so the default is settled")]
    public static partial void Defaulted(this ILogger log, int slot);

    [LoggerMessage(16, LogLevel.Warning, "Participant {Peer} did not take an offer or call of reserve: {Reason}")]
    public static partial void ReserveNotTaken(this ILogger log, int peer, string reason);

    [LoggerMessage(17, LogLevel.Warning, "Participant {Peer} did not answer a tender, offer or award: {Reason}")]
    public static partial void NoteNotAnswered(this ILogger log, int peer, string reason);

    [LoggerMessage(18, LogLevel.Warning, "Slot {Slot}: {Cause}")]
    public static partial void OrderVoid(this ILogger log, int slot, string cause);

    [LoggerMessage(19, LogLevel.Warning, "Slot {Slot}: the reading will not count, and is not sent: {Reason}")]
    public static partial void WillNotCount(this ILogger log, int slot, string reason);

    [LoggerMessage(20, LogLevel.Information, "Slot {Slot}: cleared {Orders} orders in turn {Turn}")]
    public static partial void Cleared(this ILogger log, int slot, int orders, int turn);

    [LoggerMessage(21, LogLevel.Information, "Settled {Readings} readings")]
    public static partial void Settled(this ILogger log, int readings);

    [LoggerMessage(22, LogLevel.Information, "Settled {Readings} corrections")]
    public static partial void SettledCorrections(this ILogger log, int readings);

    [LoggerMessage(23, LogLevel.Information, "Slot {Slot}: a clearer took the correction to {WattHours} Wh")]
    public static partial void Correcting(this ILogger log, int slot, long wattHours);

    [LoggerMessage(24, LogLevel.Information, "Slot {Slot}: the node settled the correction to {WattHours} Wh")]
    public static partial void CorrectedAlone(this ILogger log, int slot, long wattHours);
}
