using Exchange.Rules;
using Exchange.Wallet.Files;
using Microsoft.Extensions.Logging;

namespace Exchange.Node.Meters;

/// <summary>Slots on the real clock, in Unix milliseconds.</summary>
internal readonly record struct SlotTimes(long Origin, long Length)
{
    public long Start(int slot) => Origin + (slot * Length);

    public long End(int slot) => Start(slot + 1);

    /// <summary>The slot in which a moment falls; negative before the origin.</summary>
    public int At(long time) => (int)Math.Floor((time - Origin) / (double)Length);
}

/// <summary>What is known of a slot whose reading is not final.</summary>
internal sealed class OpenSlot
{
    public decimal WattHours { get; set; }

    /// <summary>The milliseconds of it that the meter accounts for.</summary>
    public long Covered { get; set; }

    /// <summary>When the meter first spoke after its end.</summary>
    public long? HeardAfter { get; set; }
}

/// <summary>
/// All that a <see cref="MeterBook"/> knows. Counts and slots are saved in one step, so whichever copy survives a
/// crash, the next count adds exactly the energy that the copy lacks.
/// </summary>
internal sealed class MeterState
{
    private const int CurrentFormat = 1;

    public int Format { get; init; } = CurrentFormat;

    public required SlotTimes Times { get; init; }

    /// <summary>The first slot whose reading is not final.</summary>
    public required int Next { get; set; }

    /// <summary>When the last sample came.</summary>
    public long? Heard { get; set; }

    /// <summary>The fraction of a watt-hour that rounding has left for the next reading.</summary>
    public decimal Remainder { get; set; }

    /// <summary>What the last measured slot took, scaled to a whole slot.</summary>
    public decimal? Latest { get; set; }

    public List<MeterTopic> Channels { get; init; } = [];

    public Dictionary<int, OpenSlot> Open { get; init; } = [];

    /// <summary>The final readings of the slots just before <see cref="Next"/>, in watt-hours.</summary>
    public List<long> Readings { get; init; } = [];

    /// <summary>The slots, final or not, in whose reading something is guessed.</summary>
    public SortedSet<int> Estimated { get; init; } = [];

    /// <summary>What the node has traded for this slot and the next, in watt-hours.</summary>
    public Dictionary<int, long> Positions { get; init; } = [];

    /// <summary>What a file holds of a market with these times, or else a state that begins now.</summary>
    public static MeterState Load(string? file, SlotTimes times, long now, ILogger log)
    {
        try
        {
            if (File.Exists(file) && SafeFile.ReadJson<MeterState>(file, CurrentFormat) is var saved
                && saved.Times == times)
            {
                return saved;
            }
        }
        catch (BadInputException error) when (error.Cause.Contains("damaged", StringComparison.Ordinal))
        {
            var kept = $"{file}.damaged-{now}";
            File.Move(file!, kept);
            log.StateDamaged(kept);
        }

        return new MeterState { Times = times, Next = times.At(now) };
    }

    /// <exception cref="RefusedException">The file cannot be written.</exception>
    public void Save(string? file)
    {
        try
        {
            if (file is not null)
            {
                SafeFile.WriteJson(file, this);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"Cannot write {file}. Is the disk full, or the folder read-only?", error);
        }
    }
}
