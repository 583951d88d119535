using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.Scenarios;

/// <summary>Reads the participants' meter files, on all cores.</summary>
internal static class MeterFiles
{
    public static readonly Key<Settings> Defaults = Key.Optional(
        "files",
        Kind.Map(FileKeys.Options, settings => settings),
        "How to read every meter file that does not say itself.");

    /// <summary>The members with their meters, less those whose file turns out to be something else.</summary>
    public static List<RosterEntry> Read(Settings root, List<RosterEntry> members)
    {
        var context = root.Context;
        var usual = FileKeys.Apply(
            root.Find(Defaults), new ReadOptions { Expect = DataKind.Meter, DefaultZone = context.StatedZone() });
        var sources = members.SelectMany(member => member.Sources).Distinct().ToList();
        var options = sources.ToDictionary(source => source, source => FileKeys.Apply(source.Reference.Options, usual));

        // Failures are kept with the file and raised below, so that the first in order is reported on every run.
        var found = members.Where(member => member.IsFound).Select(member => member.Sources[0]).ToHashSet();
        Parallel.ForEach(sources, (source, loop) =>
        {
            if (TryRead(context, source.Path, options[source]) is null && !found.Contains(source))
            {
                loop.Break();
            }
        });

        var reasons = sources.Where(found.Contains)
            .ToLookup(source => WhyLeftOut(context, source.Path, options[source]));
        foreach (var strays in reasons.Where(alike => alike.Key is not null))
        {
            FilePattern.WarnOfLeftOut(context, [.. strays.Select(source => source.Path)], strays.Key!);
        }

        var usable = reasons[null].ToHashSet();
        var kept = members.FindAll(member => !member.IsFound || usable.Contains(member.Sources[0]));

        // If nothing is left, the first file's own refusal says most.
        var read = (kept.Count > 0 ? kept : members).ConvertAll(member =>
            (member, member.Sources.Select(source => ReadFor(member, source.Path, options[source])).ToList()));
        return read.Count > 0
            ? MeterFileGroups.Join(read).ConvertAll(one =>
                one.Files.Count == 0 ? one.Member : one.Member with { Meter = Prepare(context, one.Files) })
            : throw root.Error(ParticipantKeys.Participants, "There are no participants.", "Add at least one.");
    }

    /// <summary>A folder has no YAML to edit, so a refusal says how the command line reaches this file.</summary>
    private static DataFile ReadFor(RosterEntry member, string path, ReadOptions options)
    {
        try
        {
            return member.Entry.Context.Files.Read(path, options);
        }
        catch (BadInputException error) when (member.IsFound)
        {
            var key = $"participants.{member.Name}";
            var remedy = $"{error.Remedy} Here, a setting goes in as --set \"{key}.meter.SETTING=VALUE\", or as "
                + $"--set files.SETTING=VALUE for all files; --set \"{key}=\" leaves this one out.";
            throw new BadInputException(error.Cause, remedy.TrimStart(), error.File, error.Line);
        }
    }

    private static DataFile Prepare(ScenarioContext context, List<DataFile> parts)
    {
        var key = parts.Aggregate<DataFile, object>(nameof(DataFile.Merge), (earlier, part) => (earlier, part));
        var file = parts is [var only] ? only : context.Files.Once(key, () => DataFile.Merge(parts));
        if (context.Year is { } year)
        {
            var read = file;
            file = context.Files.Once((read, year, context.TimeZone), () => read.OnYear(year, context.TimeZone));
        }

        foreach (var warning in file.Warnings)
        {
            context.Warn($"{file.Path}: {warning}");
        }

        return file;
    }

    private static string? WhyLeftOut(ScenarioContext context, string path, ReadOptions options)
    {
        try
        {
            context.Files.Read(path, options);
            return null;
        }
        catch (BadInputException refusal)
        {
            return UnrelatedFiles.Why(path, refusal)
                ?? UnrelatedFiles.OtherKind(TryRead(context, path, options with { Expect = null, Unit = null })?.Kind);
        }
    }

    private static DataFile? TryRead(ScenarioContext context, string path, ReadOptions options)
    {
        try
        {
            return context.Files.Read(path, options);
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
