using Microsoft.Extensions.Logging;

namespace Exchange.Node.Meters;

/// <summary>What a real site logs. No event holds a password or a whole message.</summary>
internal static partial class MeterLog
{
    [LoggerMessage(30, LogLevel.Information, "Connected to the broker {Broker}")]
    public static partial void BrokerConnected(this ILogger log, string broker);

    [LoggerMessage(31, LogLevel.Warning, "The broker {Broker} failed and will be tried again: {Reason}")]
    public static partial void BrokerFailed(this ILogger log, string broker, string reason);

    [LoggerMessage(32, LogLevel.Warning, "The meter has been silent for {Seconds} s; its readings wait")]
    public static partial void MeterSilent(this ILogger log, long seconds);

    [LoggerMessage(33, LogLevel.Warning, "The counter on {Topic} jumped from {Before} to {After} Wh")]
    public static partial void CounterJumped(this ILogger log, string topic, decimal before, decimal after);

    [LoggerMessage(34, LogLevel.Warning, "The value {Value} on {Topic} is ignored: {Reason}")]
    public static partial void Ignored(this ILogger log, string topic, decimal value, string reason);

    [LoggerMessage(
        35, LogLevel.Warning, "Slot {Slot}: the meter does not account for {Seconds} s, so it is estimated")]
    public static partial void Unmetered(this ILogger log, int slot, decimal seconds);

    [LoggerMessage(39, LogLevel.Warning, "Slot {Slot}: a topic was silent or a count in doubt, so it is estimated")]
    public static partial void Estimated(this ILogger log, int slot);

    [LoggerMessage(36, LogLevel.Error, "The meter's file was damaged. It is kept as {Path}, and begun afresh")]
    public static partial void StateDamaged(this ILogger log, string path);

    [LoggerMessage(37, LogLevel.Warning, "OpenADR: {Problem}")]
    public static partial void EventsFailed(this ILogger log, string problem);

    [LoggerMessage(38, LogLevel.Information, "OpenADR asks for shed {Shed}, at most {Import} kW in and {Export} out")]
    public static partial void DemandChanged(this ILogger log, int shed, decimal? import, decimal? export);
}
