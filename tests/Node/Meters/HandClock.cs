namespace Exchange.Tests.Node.Meters;

/// <summary>A calendar and a stopwatch that only the test moves.</summary>
internal sealed class HandClock : TimeProvider
{
    private long _milliseconds;

    public double Seconds
    {
        set => Volatile.Write(ref _milliseconds, (long)(value * 1000));
    }

    public override long TimestampFrequency => 1000;

    public override long GetTimestamp() => Volatile.Read(ref _milliseconds);

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.FromUnixTimeMilliseconds(GetTimestamp());
}
