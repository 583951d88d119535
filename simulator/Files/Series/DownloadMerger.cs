using Exchange.Rules;

namespace Exchange.Simulator.Files;

internal enum DownloadMatch
{
    Different,

    /// <summary>They have other periods or directions, or agree where they meet.</summary>
    Compatible,

    /// <summary>They have the same period and readings.</summary>
    Copies,
}

/// <summary>Joins several downloads from one meter. Where they overlap, the later in the list wins.</summary>
internal static class DownloadMerger
{
    /// <summary>Reads an archive that holds one meter in parts, or beside its gas and its bills.</summary>
    public static DataFile ReadArchive(string path, List<string> members, ReadOptions options)
    {
        var (files, warnings) = (new List<DataFile>(), new List<string>());
        foreach (var member in members)
        {
            try
            {
                files.Add(DataFile.Read(member, options));
            }
            catch (BadInputException error) when (UnrelatedFiles.Why(member, error) is { } reason)
            {
                warnings.Add($"Left out ({reason}): {Words.Quote(Path.GetFileName(member))}.");
            }
        }

        if (files.Count == 0)
        {
            throw new BadInputException(ReadingCollector.NoReadings, "Download it again.", path);
        }

        if (files.Where((file, at) => files.Take(at).Any(other => Compare(other, file) == DownloadMatch.Different))
            .Any())
        {
            throw new BadInputException(
                $"The archive holds several meters: {Words.List(files.Select(file => Path.GetFileName(file.Path)))}.",
                $"Name one, as in {files[0].Path}, or give the archive to 'meters' or as the scenario.",
                path);
        }

        var merged = DataFile.Merge(files);
        return merged with { Warnings = [.. warnings, .. merged.Warnings] };
    }

    /// <summary>Whether two files come from one meter, going by their meter numbers and readings.</summary>
    public static DownloadMatch Compare(DataFile first, DataFile second)
    {
        var (same, different) = (0, 0);
        foreach (var trace in first.Traces)
        {
            var other = second.Find(trace.Channel);
            foreach (var sample in other is null ? [] : trace.Within(second.Coverage.Start, second.Coverage.End))
            {
                var (sum, seconds) = other!.Integrate(sample.Start, sample.End);
                var value = trace.Rate(sample) * sample.Seconds;
                if (seconds == sample.Seconds && (sum != 0 || value != 0))
                {
                    _ = Math.Abs(sum - value) <= 0.001 * Math.Abs(value) ? same++ : different++;
                }

                // A utility corrects a few readings between two downloads, but not most.
                if (different > 100 && different > 4 * same)
                {
                    return DownloadMatch.Different;
                }
            }
        }

        var areNamed = first.Meters.Count > 0 && second.Meters.Count > 0;
        var isOneMeter = areNamed && first.Meters.Intersect(second.Meters).Any();
        var shareChannels = first.Channels.Intersect(second.Channels).Any();
        return different * 4 > same || first.Kind != second.Kind || (areNamed && !isOneMeter && shareChannels)
            ? DownloadMatch.Different
            : same > 0 && (first.Start, first.End) == (second.Start, second.End) ? DownloadMatch.Copies
            : DownloadMatch.Compatible;
    }

    /// <summary>A hash of a file's readings, for finding duplicates.</summary>
    public static long Fingerprint(DataFile file)
    {
        var print = 0L;
        foreach (var trace in file.Traces)
        {
            foreach (ref readonly var sample in trace.Samples)
            {
                print = unchecked((print * 1_000_003) + (long)Math.Round(sample.Value * 1e6) + (int)trace.Channel);
            }
        }

        return print;
    }

    public static DataFile Merge(IReadOnlyList<DataFile> files)
    {
        if (files.FirstOrDefault(file => file.Kind != files[0].Kind) is { } odd)
        {
            throw new BadInputException(
                $"This file holds another kind of data than {files[0].Path}.", "Join only files of one kind.",
                odd.Path);
        }

        var warnings = new List<string>();
        var traces = files.SelectMany(file => file.Traces).GroupBy(trace => trace.Channel).OrderBy(alike => alike.Key)
            .Select(alike => alike.Aggregate((earlier, later) => Overlay(earlier, later, warnings)))
            .ToList();
        var merged = new DataFile(string.Join(" + ", files.Select(file => file.Path)), files[0].Format, traces, []);
        var inherited = files.SelectMany(file => file.Warnings.Except(QualityChecks.Gaps(file.Traces, file.Coverage))
            .Select(warning => $"{Path.GetFileName(file.Path)}: {warning}"));
        return merged with
        {
            Location = files[0].Location,
            IrradianceLag = files[0].IrradianceLag,
            IsTypicalYear = files.All(file => file.IsTypicalYear),
            Warnings = [.. inherited, .. warnings, .. QualityChecks.Gaps(traces, merged.Coverage)],
        };
    }

    private static Trace Overlay(Trace earlier, Trace later, List<string> warnings)
    {
        var samples = new List<TraceSample>(later.Samples.ToArray());
        var (overlap, conflict) = ((long?)null, (long?)null);
        foreach (var sample in earlier.Samples)
        {
            var time = sample.Start;
            foreach (var cover in later.Within(sample.Start, sample.End))
            {
                if (cover.Start > time)
                {
                    samples.Add(earlier.Cut(sample, time, cover.Start));
                }

                time = cover.End;
                overlap ??= Math.Max(sample.Start, cover.Start);
                conflict ??= cover.Seconds == sample.Seconds && Math.Abs(cover.Value - sample.Value) > 1e-9
                    ? cover.Start
                    : null;
            }

            if (time < sample.End)
            {
                samples.Add(earlier.Cut(sample, time, sample.End));
            }
        }

        if (overlap is { } first)
        {
            var outcome = conflict is { } differs
                ? $" They differ, first at {Zones.Spell(differs)}; the later file holds."
                : "";
            warnings.Add($"The files' {later.Channel.Name()} overlaps from {Zones.Spell(first)}, and counts once."
                + outcome);
        }

        samples.Sort((a, b) => a.Start.CompareTo(b.Start));
        return new Trace(later.Channel, samples);
    }
}
