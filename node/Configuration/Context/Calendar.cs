using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// When a scenario's slots fall. Inner loops count time in whole seconds from <see cref="Start"/>, which is what
/// "second" means in every signature here. Times before the start and after the end are valid too.
/// </summary>
public sealed class Calendar
{
    private const int Day = NodaConstants.SecondsPerDay;

    private readonly long _startUnixSecond;
    private readonly long[] _clockChanges;
    private readonly int[] _offsets;

    public Calendar(Instant start, int slotSeconds, int stepSeconds, int count, DateTimeZone timeZone)
    {
        (Start, SlotSeconds, StepSeconds, Count, TimeZone) = (start, slotSeconds, stepSeconds, count, timeZone);
        _startUnixSecond = start.ToUnixTimeSeconds();

        // Forecasts look a little way beyond both ends.
        var margin = Duration.FromDays(400);
        var periods = timeZone.GetZoneIntervals(start - margin, End + margin).ToArray();
        _offsets = [.. periods.Select(period => period.WallOffset.Seconds)];
        _clockChanges = [.. periods.Skip(1).Select(period => SecondOf(period.Start)), long.MaxValue];
    }

    public Instant Start { get; }

    public Instant End => InstantAt(Seconds);

    public DateTimeZone TimeZone { get; }

    /// <summary>How many slots there are.</summary>
    public int Count { get; }

    public int SlotSeconds { get; }

    /// <summary>The physics step, which divides the slot.</summary>
    public int StepSeconds { get; }

    public int StepsPerSlot => SlotSeconds / StepSeconds;

    public double SlotHours => SlotSeconds / 3600.0;

    /// <summary>The length of the whole run.</summary>
    public long Seconds => (long)Count * SlotSeconds;

    public long SecondOf(Slot slot) => (long)slot.Number * SlotSeconds;

    public long SecondOf(Instant instant) => instant.ToUnixTimeSeconds() - _startUnixSecond;

    public Instant InstantAt(long second) => Instant.FromUnixTimeSeconds(_startUnixSecond + second);

    public Instant StartOf(Slot slot) => InstantAt(SecondOf(slot));

    /// <summary>The slot in which a second falls.</summary>
    public Slot SlotAt(long second) =>
        new((int)Math.Clamp(FloorDivide(second, SlotSeconds), int.MinValue, int.MaxValue));

    public Slot SlotAt(Instant instant) => SlotAt(SecondOf(instant));

    /// <summary>The local date and time at which a slot starts, with its offset.</summary>
    public OffsetDateTime LocalTimeOf(Slot slot) =>
        StartOf(slot).WithOffset(Offset.FromSeconds(_offsets[PeriodAt(SecondOf(slot))]));

    /// <summary>What the local clock shows, as seconds since its 1970-01-01T00:00.</summary>
    public long LocalSecond(long second) => _startUnixSecond + second + _offsets[PeriodAt(second)];

    /// <summary>The local date, as days since 1970-01-01.</summary>
    public int LocalDay(long second) => (int)FloorDivide(LocalSecond(second), Day);

    public int SecondOfDay(long second) => (int)(LocalSecond(second) - ((long)LocalDay(second) * Day));

    public DateOnly DateAt(long second) =>
        DateOnly.FromDayNumber(DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber + LocalDay(second));

    /// <summary>The first second after this one at which the clocks change, or <see cref="long.MaxValue"/>.</summary>
    public long NextClockChange(long second) => _clockChanges[PeriodAt(second)];

    /// <summary>What a steady power comes to in one slot, to the nearest watt-hour.</summary>
    public Energy EnergyOf(double kilowatts) =>
        Energy.FromKilowattHours((decimal)kilowatts * SlotSeconds / NodaConstants.SecondsPerHour);

    internal static long FloorDivide(long value, long divisor) => (value >= 0 ? value : value - divisor + 1) / divisor;

    private int PeriodAt(long second)
    {
        if (second < _clockChanges[0])
        {
            return 0;
        }

        var found = _clockChanges.AsSpan().BinarySearch(second);
        return found >= 0 ? found + 1 : ~found;
    }
}
