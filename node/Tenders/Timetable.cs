using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Node.Tenders;

/// <summary>
/// When nodes on their own clocks deal. Each works it out from the market's schedule, so they need no coordinator. The
/// time from one gate until bidding for the next begins has six parts: one for the clearing, one for each step, and one
/// for the last agreements to be mined.
/// </summary>
/// <param name="Times">The market's schedule.</param>
/// <param name="SlotSeconds">How long a slot delivers for. Hours and days are counted in that, from slot 0.</param>
internal readonly record struct Timetable(Schedule Times, int SlotSeconds)
{
    private const int Parts = 6;
    private const int Hour = 3600;
    private const int Day = 24 * Hour;

    public int SlotsPerDay => Math.Max(1, Day / SlotSeconds);

    public long Start(DealStep step, Slot slot) => PartOf(slot, (int)step);

    /// <summary>From this time nothing is asked or confirmed.</summary>
    public long Close(Slot slot) => PartOf(slot, Parts - 1);

    /// <summary>From this time nothing is recorded, since the parties' orders would not allow for it.</summary>
    public long End(Slot slot) => PartOf(slot, Parts);

    public bool BeginsHour(Slot slot) => slot.Number == 0 || SlotsLeft(slot - 1, Hour) == 1;

    /// <summary>A turn for what is left of the day and of the hour.</summary>
    public Turn TurnOf(DealStep step, Slot slot, DealerSettings parts) =>
        new(step, slot, SlotsLeft(slot, Day), SlotsLeft(slot, Hour), parts);

    private long PartOf(Slot slot, int part) =>
        Times.Gate(slot - 1) + ((Times.SlotLength - OwnClock.LeadOf(Times)) * part / Parts);

    private int SlotsLeft(Slot slot, int period)
    {
        var seconds = period - ((long)slot.Number * SlotSeconds % period);
        return (int)Math.Min(Agreement.MaxShape, (seconds + SlotSeconds - 1) / SlotSeconds);
    }
}
