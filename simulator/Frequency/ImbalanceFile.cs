using Exchange.Simulator.Files;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Frequency;

/// <summary>
/// A recorded imbalance. Unlike other series it keeps its file's own interval, whatever the physics step, and is zero
/// before and after the recording.
/// </summary>
internal sealed class ImbalanceFile(Calendar calendar, long first, long interval, double[] kilowatts) : Series(calendar)
{
    private const double Largest = 1e9;

    private static readonly Kind<Series> s_anySeries = Kind.Series(Quantity.Plain, -Largest, Largest);

    /// <summary>Any series of kW, with a file read in this way.</summary>
    public static Kind<Series> OrSeries { get; } = new(Read, s_anySeries.Schema);

    public override double Min { get; } = Math.Min(kilowatts.Min(), 0);

    public override double Max { get; } = Math.Max(kilowatts.Max(), 0);

    public long First => first;

    public long End => first + (interval * kilowatts.Length);

    public override double At(long second, out long until)
    {
        if (second < first || second >= End)
        {
            until = second < first ? first : long.MaxValue;
            return 0;
        }

        var index = (second - first) / interval;
        until = first + ((index + 1) * interval);
        return kilowatts[index];
    }

    private static Series Read(Setting setting)
    {
        if (!FileKeys.LooksLikePath(setting.Text) && (setting.Value as YamlMap)?.Find(FileKeys.FileKeyName) is null)
        {
            return s_anySeries.Read(setting);
        }

        var (file, calendar) = (FileKeys.Reference.Read(setting).Read(expect: null), setting.Context.Calendar);
        var count = Math.Max(1, Math.Floor((file.End - file.Start) / file.Interval));
        if (count > ScenarioLimits.Slots)
        {
            throw setting.Error($"{file.Path} spans more than the limit of {ScenarioLimits.Slots:N0} intervals.");
        }

        var values = Signed(file, new TimeGrid(file.Start, file.Interval, (int)count))
            ?? throw setting.Error($"{file.Path} holds no power.", "Give it a column 'time' and a column 'kw'.");
        return values.All(value => Math.Abs(value) <= Largest)
            ? new ImbalanceFile(calendar, calendar.SecondOf(file.Start), (long)file.Interval.TotalSeconds, values)
            : throw setting.Error($"{file.Path} holds an imbalance beyond {Largest:N0} kW.", "Check its 'unit'.");
    }

    /// <summary>The readers take a signed column of power for a meter's two directions.</summary>
    private static double[]? Signed(DataFile file, TimeGrid grid)
    {
        double[] Side(Channel channel) => file.Has(channel) ? file.MeanOn(grid, channel) : new double[grid.Count];
        return file.Has(Channel.Import) || file.Has(Channel.Export)
            ? [.. Side(Channel.Import).Zip(Side(Channel.Export), (above, below) => above - below)]
            : file.Has(Channel.Value) ? Side(Channel.Value) : null;
    }
}
