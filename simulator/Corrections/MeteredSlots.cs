using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Wallet.Markets;

namespace Exchange.Simulator.Corrections;

/// <summary>A meter file's net energy in a market's slots. Unlike a scenario, it never fills a gap.</summary>
internal sealed class MeteredSlots
{
    /// <summary>A day on which the clocks go back.</summary>
    private const int LongestInterval = 25 * 3600;

    private readonly (Trace Trace, int Sign)[] _sides;
    private readonly long _origin;
    private readonly long _length;

    public MeteredSlots(DataFile file, MarketCalendar calendar)
    {
        var (taken, given) = file.MeterChannels();
        _sides = [.. file.Traces.Where(trace => trace.Channel == taken || trace.Channel == given)
            .Select(trace => (trace, trace.Channel == taken ? 1 : -1))];
        (_origin, _length) = calendar.Grid;
        HasImport = file.Has(taken);
    }

    public bool HasImport { get; }

    /// <summary>Whether the file has a reading for all of a slot, in every direction that it holds.</summary>
    public bool Covers(Slot slot) =>
        Array.TrueForAll(_sides, side => side.Trace.Integrate(Start(slot), Start(slot + 1)).Seconds == _length);

    /// <summary>The fewest slots round one that hold only whole intervals of the file, and their net energy.</summary>
    /// <returns>Null if the file's intervals do not line up with the slots there.</returns>
    public (Slot First, Slot End, Energy Net)? PeriodOf(Slot slot)
    {
        var (first, end) = (slot, slot + 1);
        while (SplitsInterval(first) || SplitsInterval(end))
        {
            (first, end) = SplitsInterval(first) ? (first - 1, end) : (first, end + 1);
            if ((end - first) * _length > LongestInterval)
            {
                return null;
            }
        }

        var kilowattHours = _sides.Sum(side => side.Sign * side.Trace.Integrate(Start(first), Start(end)).Sum);
        return (first, end, new Energy((long)Math.Round(kilowattHours * 1000)));
    }

    private long Start(Slot slot) => _origin + (slot.Number * _length);

    private bool SplitsInterval(Slot slot) => Array.Exists(
        _sides, side => side.Trace.Within(Start(slot), Start(slot) + 1) is [var held] && held.Start < Start(slot));
}
