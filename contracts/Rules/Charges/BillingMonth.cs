namespace Exchange.Rules;

/// <summary>A calendar month in some time zone. A slot belongs to the month in which it starts.</summary>
/// <param name="Number">Twelve times the year, plus the month counted from 0.</param>
/// <param name="Start">Its first Unix second.</param>
/// <param name="End">The first Unix second of the next month.</param>
internal readonly record struct BillingMonth(int Number, long Start, long End)
{
    public int Year => Number / 12;

    /// <summary>Its length, which a change of the clocks makes an hour more or less than whole days.</summary>
    public long Seconds => End - Start;

    public bool Contains(long unixSecond) => unixSecond >= Start && unixSecond < End;
}
