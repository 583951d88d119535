using System.Runtime.InteropServices;

namespace Exchange.Simulator.Files;

/// <summary>Turns a file's registers into one trace for each channel.</summary>
internal sealed class TraceAssembler(ReadingCollector collector)
{
    private readonly ReadOptions _options = collector.Options;
    private readonly List<string> _warnings = collector.Warnings;

    /// <summary>The period of all rows, those without values included.</summary>
    public (long Start, long End) Period { get; private set; } = (long.MaxValue, long.MinValue);

    public List<Trace> Assemble(List<RegisterReadings> tracks)
    {
        foreach (var track in tracks)
        {
            QualityChecks.DropMarkers(track, _warnings);
            track.Register = RegisterResolver.Settle(track, collector);
            track.Sort();
        }

        var kinds = tracks.ToLookup(track => KindOf(track.Register.Meaning));
        tracks = [.. kinds.MinBy(kind => kind.Key == _options.Expect ? -1 : (int)kind.Key)?.ToList() ?? []];
        CheckOneMeter(tracks);
        tracks = JoinTariffPeriods(tracks);
        CheckLabels(tracks);
        foreach (var track in tracks)
        {
            var adds = track.Register.Meaning.IsEnergy()
                && CumulativeReadings.Recognise(track.Register, CumulativeReadings.ShapeOf(track.Samples)) != true;
            IntervalBuilder.RemoveRepeats(track, collector, adds);
            IntervalBuilder.PlaceStrays(track, collector, adds);
        }

        var counters = FindCounters(tracks);
        var usual =
            tracks.Count == 0 ? 0 : IntervalBuilder.UsualStep(tracks.MaxBy(track => track.Samples.Count)!.Samples);
        DirectionInference.Settle(tracks, _options, _warnings);
        var meanings = tracks.Select(track => track.Register.Meaning).ToHashSet();
        var traces = tracks.SelectMany(track => ToTraces(track, counters.Contains(track), usual, meanings)).ToList();
        traces = [.. traces.GroupBy(trace => trace.Channel).OrderBy(channel => channel.Key).Select(Sum)];

        // A meter nets its phases: what leaves on one and enters on another never reaches the grid.
        var arePhases = tracks.Count > 1 && meanings.SetEquals([Meaning.Net])
            && tracks.DistinctBy(track => (track.Register.Meter, track.Register.Label)).Count() == 1;
        static Trace Excess(Trace side, Trace other) =>
            Trace.Combine(side.Channel, side, other, (a, b) => Math.Max(0, a - b));
        return arePhases && traces is [var bought, var sold] ? [Excess(bought, sold), Excess(sold, bought)] : traces;
    }

    private static DataKind KindOf(Meaning meaning) => ChannelOf(meaning, []).Kind();

    private static Channel ChannelOf(Meaning meaning, HashSet<Meaning> others) => meaning switch
    {
        Meaning.Consumption when others.Contains(Meaning.Import) || others.Contains(Meaning.Net) => Channel.Load,
        Meaning.Consumption when others.Contains(Meaning.Generation) && !others.Contains(Meaning.Export) =>
            Channel.Load,
        Meaning.Load when others.Contains(Meaning.Export) && !others.Contains(Meaning.Import)
            && !others.Contains(Meaning.Generation) => Channel.Import,
        Meaning.Consumption or Meaning.Net => Channel.Import,
        _ => Enum.Parse<Channel>(meaning.ToString()),
    };

    private static bool MetersOverlap(IEnumerable<RegisterReadings> tracks)
    {
        static bool HasValue(TraceSample sample) => !double.IsNaN(sample.Value);
        var periods = tracks.GroupBy(track => track.Register.Meter, track => track.Samples)
            .Select(meter => (
                From: meter.Min(list => list.Find(HasValue).Start),
                To: meter.Max(list => list.FindLast(HasValue).Start)))
            .Order()
            .ToList();
        return periods.Zip(periods.Skip(1)).Any(pair => pair.Second.From < pair.First.To || pair.First == pair.Second);
    }

    private Trace Sum(IGrouping<Channel, Trace> traces) => traces.Key.IsEnergy()
        ? traces.Aggregate((sum, next) => Trace.Combine(traces.Key, sum, next, (a, b) => a + b))
        : traces.Aggregate((all, next) => IntervalBuilder.Separate(
            traces.Key, [.. all.Samples.ToArray().Concat(next.Samples.ToArray()).OrderBy(sample => sample.Start)],
            _warnings));

    /// <summary>
    /// Meters that follow each other, or that measure different things, are one site. Others are a choice.
    /// </summary>
    private void CheckOneMeter(List<RegisterReadings> tracks)
    {
        var meters = tracks.Select(track => track.Register.Meter).Where(meter => meter != "").Distinct().ToList();
        var clash = tracks.Where(track => track.Samples.Count > 0)
            .GroupBy(track => track.Register.Meaning)
            .FirstOrDefault(MetersOverlap);
        if (clash is not null && (_options.Meter is null || !clash.Key.IsEnergy()))
        {
            if (clash.Key == Meaning.Net && clash.Count() == 2
                && clash.All(track => track.Register.Meter == track.Register.Name))
            {
                throw collector.Source.Error(
                    $"The columns {Words.List(meters)} could be 2 meters, or the import and export of one.",
                    ReadOptions.Advise("columns", "import=HEADING and likewise for export")
                        + " For two meters, --meter or 'meter' takes one of them or 'all'.");
            }

            var (what, orAll) = clash.Key.IsEnergy() ? ("meters", " or 'all'") : ("series", "");
            throw collector.Source.Error(
                $"The file holds {meters.Count:N0} {what}: {Words.List(meters)}.",
                ReadOptions.Advise("meter", $"with one of these{orAll}"));
        }

        if (meters.Count > 1 && _options.Meter is null)
        {
            _warnings.Add(
                $"{Words.List(meters)} are read as one site, as no two measure the same at the same time. "
                + "The setting 'meter' takes one alone.");
        }
    }

    /// <summary>
    /// Registers are added up, so each must be known to go the same way and not to repeat the others.
    /// </summary>
    private void CheckLabels(List<RegisterReadings> tracks)
    {
        bool Has(Meaning meaning) => tracks.Exists(track => track.Register.Meaning == meaning);
        if (Has(Meaning.Import) && Has(Meaning.Export))
        {
            tracks.RemoveAll(track => track.Register is { Meaning: Meaning.Net, Label: not "" }
                && Vocabulary.MeaningOf(track.Register.Label, null) == Meaning.Net);
        }

        var labels = tracks.Select(track => track.Register.Label).Distinct().ToList();
        var alike = tracks.GroupBy(track => (track.Register.Meter, track.Register.Name));
        if (alike.Any(column => column.Count() > 1 && column.Any(track => track.Register.HasUnknownLabel)))
        {
            throw collector.Source.Error(
                $"The registers {Words.List(labels)} do not all say which way their energy flows.",
                ReadOptions.Advise("columns", "import=HEADING:LABEL and likewise for export"));
        }
    }

    /// <summary>
    /// Labels that never share a time, such as peak and off-peak, only mark the periods of one register.
    /// </summary>
    private static List<RegisterReadings> JoinTariffPeriods(List<RegisterReadings> tracks) =>
    [
        .. tracks.GroupBy(track => track.Register with { Label = "", HasUnknownLabel = false }).SelectMany(alike =>
        {
            var times = new HashSet<long>();
            if (alike.Count() == 1 || alike.Any(track => Vocabulary.Spell(track.Register.Label).HasAny(" 8 1 | 8 2 "))
                || !alike.All(track => track.Samples.TrueForAll(sample => times.Add(sample.Start))))
            {
                return alike.AsEnumerable();
            }

            var first = alike.First();
            foreach (var other in alike.Skip(1))
            {
                first.Samples.AddRange(other.Samples);
                first.Strays.AddRange(other.Strays);
            }

            first.Samples.Sort((a, b) => a.Start.CompareTo(b.Start));
            return [first];
        }),
    ];

    private HashSet<RegisterReadings> FindCounters(List<RegisterReadings> tracks)
    {
        var energy = tracks.FindAll(track =>
            track.Register.Meaning.IsEnergy() && track.Register.Unit!.Dimension == Dimension.Energy);
        var verdicts = energy.ToDictionary(track => track, track => _options.Counter ?? track.Register.IsCounter);
        foreach (var track in energy.Where(track => verdicts[track] is null))
        {
            var shape = CumulativeReadings.ShapeOf(track.Samples);
            verdicts[track] = CumulativeReadings.Recognise(track.Register, shape);
            if (verdicts[track] == true)
            {
                _warnings.Add(
                    $"{track.Register.Title} is read as a cumulative counter. The setting 'values' changes that.");
            }
            else if (shape.Rises >= 8 && shape.Climbs(8))
            {
                _warnings.Add($"{track.Register.Title} mostly rises, but is read as the energy of each interval. "
                    + "If it is a counter, set 'values' to counter.");
            }
        }

        // A register that stands still is a counter if its neighbours are.
        var any = verdicts.ContainsValue(true);
        return [.. energy.Where(track => verdicts[track] ?? any)];
    }

    private IEnumerable<Trace> ToTraces(
        RegisterReadings track, bool isCounter, long usualInFile, HashSet<Meaning> meanings)
    {
        var (register, samples) = (track.Register, track.Samples);
        var channel = ChannelOf(register.Meaning, meanings);
        if (isCounter)
        {
            CumulativeReadings.Differentiate(track, _warnings);
        }
        else if (samples.Exists(sample => sample.Seconds == 0))
        {
            Measure(track, usualInFile, holds: channel is Channel.Price or Channel.Value);
        }

        foreach (ref var sample in CollectionsMarshal.AsSpan(samples))
        {
            sample.Value = register.Unit?.Convert(sample.Value, sample.Seconds) ?? sample.Value;
        }

        if (samples.Count > 0)
        {
            Period = (Math.Min(Period.Start, samples[0].Start), Math.Max(Period.End, samples[^1].End));
        }

        samples.RemoveAll(sample => double.IsNaN(sample.Value));
        var trace = IntervalBuilder.Separate(channel, samples, _warnings);
        return channel.IsEnergy() ? RegisterResolver.SplitBySign(trace, samples, register, collector) : [trace];
    }

    private void Measure(RegisterReadings track, long usualInFile, bool holds)
    {
        var samples = track.Samples;
        var stated = samples.Find(sample => sample.Seconds > 0).Seconds;
        var usual = samples.Count > 2 ? IntervalBuilder.UsualStep(samples) : stated > 0 ? stated : usualInFile;
        if (usual == 0 && !collector.IsDaily)
        {
            const string cause = "There is only one time, so the length of its interval is unknown.";
            _warnings.Add(track.Register.Unit?.Dimension == Dimension.Power
                ? throw collector.Source.Error(cause, "Add a second row, or a column of ends.")
                : $"{cause} It is taken as an hour.");
        }

        usual = usual > 0 ? usual : collector.IsDaily ? Stamp.Day : 3600;
        if (collector.Stamps is null && collector.FirstClockIfEnds == usual && stated == 0)
        {
            collector.Stamps = StampPosition.End;
            _warnings.Add(
                "The times run from just after midnight to midnight, so each is read as the end of its interval. "
                + "The setting 'stamps' changes that.");
        }

        IntervalBuilder.Measure(samples, usual, collector.Stamps == StampPosition.End && stated == 0, holds);
    }
}
