using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>Joins several downloads from one meter. Where they overlap, the later in the list holds.</summary>
internal static class Downloads
{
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
        var inherited = files.SelectMany(file => file.Warnings.Except(Health.Gaps(file.Traces, file.Coverage))
            .Select(warning => $"{Path.GetFileName(file.Path)}: {warning}"));
        return merged with
        {
            Location = files[0].Location,
            IrradianceLag = files[0].IrradianceLag,
            IsTypicalYear = files.All(file => file.IsTypicalYear),
            Warnings = [.. inherited, .. warnings, .. Health.Gaps(traces, merged.Coverage)],
        };
    }

    private static Trace Overlay(Trace earlier, Trace later, List<string> warnings)
    {
        var samples = new List<Sample>(later.Samples.ToArray());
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
