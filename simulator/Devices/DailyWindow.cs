namespace Exchange.Simulator.Devices;

/// <summary>A part of each local day, which may cross midnight. Equal times make it the whole day.</summary>
/// <param name="From">Seconds after midnight.</param>
/// <param name="Until">The same.</param>
internal readonly record struct DailyWindow(int From, int Until)
{
    private const int Day = 86_400;

    /// <summary>Its length by the clock; an hour more or less passes when the clocks change in it.</summary>
    public int Length => Until > From ? Until - From : Until - From + Day;

    /// <summary>The second at which the clock shows a time; for one that it skips, as long after the change.</summary>
    public static long SecondOf(Calendar calendar, long localSecond)
    {
        var near = localSecond - calendar.LocalSecond(0);
        var before = localSecond - (calendar.LocalSecond(near - Day) - (near - Day));
        var after = localSecond - (calendar.LocalSecond(near + Day) - (near + Day));
        return calendar.LocalSecond(before) != localSecond && calendar.LocalSecond(after) == localSecond
            ? after
            : before;
    }

    public bool Contains(long localSecond) => (((localSecond - From) % Day) + Day) % Day < Length;

    /// <summary>The first one that has not closed by a second, in seconds of the scenario.</summary>
    public (long Opens, long Closes) After(Calendar calendar, long second)
    {
        for (long day = calendar.LocalDay(second) - 1; ; day++)
        {
            var closes = SecondOf(calendar, (day * Day) + From + Length);
            if (closes > second)
            {
                return (Math.Min(SecondOf(calendar, (day * Day) + From), closes), closes);
            }
        }
    }
}
