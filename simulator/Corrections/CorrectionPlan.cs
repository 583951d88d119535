using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Simulator.Corrections;

/// <summary>Why a slot that is not billed on its meter's reading stays as it is.</summary>
internal enum Obstacle
{
    NoFile,
    NotInFile,
    NotAligned,
    NotSettled,
    OverCapacity,
    WindowClosed,
    AlreadyCorrected,
}

/// <summary>A slot's new reading. It is <c>Shared</c> if it is an even part of a longer interval of the file.</summary>
internal sealed record Correction(Slot Slot, ReadingSource Source, Energy Billed, Energy Net, bool Shared);

/// <summary>What a meter file changes of one member's provisional readings, and what it cannot.</summary>
internal sealed class CorrectionPlan
{
    /// <summary>Two meters on one connection differ by less than this share.</summary>
    private const double Tolerance = 0.1;

    private readonly BilledReadings _billed;
    private readonly MeteredSlots? _file;
    private readonly Energy _capacity;
    private readonly long _now;

    /// <param name="billed">What the member is billed on.</param>
    /// <param name="file">The member's meter file, if one was given.</param>
    /// <param name="capacity">The most that the contract lets the operator bill in a slot.</param>
    /// <param name="now">The chain's time.</param>
    public CorrectionPlan(BilledReadings billed, MeteredSlots? file, Energy capacity, long now)
    {
        (_billed, _file, _capacity, _now) = (billed, file, capacity, now);
        foreach (var slot in billed.Provisional.Values)
        {
            // Slots that the file is silent about are worth a mention only while they still need it.
            var isWanted = slot.Source != ReadingSource.Operator && now < slot.Until;
            if (Plan(slot) is { } obstacle && (isWanted || obstacle is not (Obstacle.NoFile or Obstacle.NotInFile)))
            {
                Skipped.Add((slot.Slot, obstacle));
            }
        }
    }

    public List<Correction> Corrections { get; } = [];

    public List<(Slot Slot, Obstacle Why)> Skipped { get; } = [];

    /// <summary>
    /// Whether the file contradicts slots that the member's meter measured, as one with the wrong member, unit, sign
    /// or time zone does.
    /// </summary>
    public bool ContradictsMeter()
    {
        if (_file is not { } file)
        {
            return false;
        }

        var (apart, volume) = (0L, 0L);
        foreach (var slot in _billed.Measured().Where(file.Covers))
        {
            if (file.PeriodOf(slot) is var (first, end, net) && first == slot
                && Slots(first, end).TrueForAll(one => IsKnown(one) && !_billed.Provisional.ContainsKey(one)))
            {
                var measured = SumOf(Slots(first, end));
                apart += Energy.Abs(net - measured).WattHours;
                volume += Math.Max(Energy.Abs(net).WattHours, Energy.Abs(measured).WattHours);
            }
        }

        return apart > Tolerance * volume;
    }

    private static List<Slot> Slots(Slot first, Slot end) =>
        [.. Enumerable.Range(first.Number, end - first).Select(number => new Slot(number))];

    /// <summary>
    /// Where the file's interval is longer than a slot, its final slots keep their readings, and the others share the
    /// rest. So the interval's bill is for just the energy that the file shows.
    /// </summary>
    private Obstacle? Plan(Provisional billed)
    {
        if (_file?.Covers(billed.Slot) is not true)
        {
            return _file is null ? Obstacle.NoFile : Obstacle.NotInFile;
        }

        if (_now >= billed.Until)
        {
            return billed.Source == ReadingSource.Operator ? Obstacle.AlreadyCorrected : Obstacle.WindowClosed;
        }

        if (_file.PeriodOf(billed.Slot) is not var (first, end, total))
        {
            return Obstacle.NotAligned;
        }

        var slots = Slots(first, end);
        if (!slots.TrueForAll(IsKnown))
        {
            return slots.TrueForAll(_file.Covers) ? Obstacle.NotSettled : Obstacle.NotInFile;
        }

        var open = slots.FindAll(slot => _now < _billed.Provisional.GetValueOrDefault(slot)?.Until);
        var (rest, place) = ((total - SumOf(slots.Except(open))).WattHours, open.IndexOf(billed.Slot));
        var net = new Energy((rest * (place + 1) / open.Count) - (rest * place / open.Count));
        var before = _billed.NetIn(billed.Slot)!.Value;
        if (Energy.Abs(net) > _capacity)
        {
            return Obstacle.OverCapacity;
        }

        if (billed.Source == ReadingSource.Operator && net == before)
        {
            return Obstacle.AlreadyCorrected;
        }

        Corrections.Add(new Correction(billed.Slot, billed.Source, before, net, Shared: open.Count > 1));
        return null;
    }

    private bool IsKnown(Slot slot) => _billed.NetIn(slot) is not null && _file!.Covers(slot);

    private Energy SumOf(IEnumerable<Slot> slots) => new(slots.Sum(slot => _billed.NetIn(slot)!.Value.WattHours));
}
