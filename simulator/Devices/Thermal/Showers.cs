using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>Litres a minute of so many showers a day, alternately in 06:00–09:00 and 19:00–22:00.</summary>
internal sealed class Showers(Calendar calendar, int count, SeededRandom random) : Series(calendar)
{
    public const int Most = 100;

    private const double LitresPerMinute = 7.2;
    private const int Seconds = 6 * 60;
    private const int Hour = 3600;

    public override double Min => 0;

    public override double Max => count * LitresPerMinute;

    public override double At(long second, out long until)
    {
        var (day, now) = (Calendar.LocalDay(second), Calendar.SecondOfDay(second));
        var (running, next) = (0, 24 * Hour);
        for (var shower = 0; shower < count; shower++)
        {
            var start = ((shower % 2 == 0 ? 6 : 19) * Hour) + random.Below(((long)day * Most) + shower, 3 * Hour);
            running += now >= start && now < start + Seconds ? 1 : 0;
            next = Math.Min(next, now < start ? start : now < start + Seconds ? start + Seconds : next);
        }

        until = Math.Min(second + next - now, Calendar.NextClockChange(second));
        return running * LitresPerMinute;
    }
}
