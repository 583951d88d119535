namespace Exchange.Simulator.Files;

/// <summary>A date, a time of day or both, as one cell writes them.</summary>
internal record struct Stamp
{
    public const int Day = 86_400;
    public const int FirstYear = 1900;
    public const int LastYear = 2200;

    /// <summary>The date's numbers: year, month and day, or as written if <see cref="IsOpen"/>.</summary>
    public (int First, int Second, int Third)? Date { get; set; }

    /// <summary>Whether the spelling leaves the order of day and month open, as <c>01/02/2024</c> does.</summary>
    public bool IsOpen { get; set; }

    /// <summary>Seconds since midnight.</summary>
    public int? Clock { get; set; }

    /// <summary>Seconds ahead of UTC.</summary>
    public int? Offset { get; set; }

    /// <summary>Whether it was a bare number, which could as well be a value.</summary>
    public bool IsNumber { get; set; }

    /// <summary>The date's midnight in seconds since 1970, or null if there is no such date.</summary>
    public static long? Midnight(int year, int month, int day) =>
        year is >= FirstYear and <= LastYear && month is >= 1 and <= 12
        && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? (long)(new DateOnly(year, month, day).DayNumber - 719_162) * Day
            : null;

    public static int FullYear(int year) => year < 70 ? year + 2000 : year < 100 ? year + 1900 : year;

    public static int TimeOfDay(long seconds) => (int)(((seconds % Day) + Day) % Day);

    public readonly long? Midnight(DateOrder order) => Date is not var (first, second, third) ? null
        : !IsOpen || order == DateOrder.YearFirst ? Midnight(FullYear(first), second, third)
        : order == DateOrder.DayFirst ? Midnight(FullYear(third), second, first)
        : Midnight(FullYear(third), first, second);
}
