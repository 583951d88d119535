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

    /// <summary>The members with their meters, less those whose file turns out to hold prices or weather.</summary>
    public static List<Member> Read(Settings root, List<Member> members)
    {
        var context = root.Context;
        var usual = FileKeys.Apply(
            root.Find(Defaults), new ReadOptions { Expect = DataKind.Meter, DefaultZone = context.StatedZone });
        var sources = members.SelectMany(member => member.Sources).Distinct().ToList();
        var options = sources.ToDictionary(source => source, source => FileKeys.Apply(source.Reference.Options, usual));

        // Failures are kept with the file and raised below, so that the first in order is reported on every run.
        Parallel.ForEach(sources, (source, loop) =>
        {
            if (TryRead(context, source.Path, options[source]) is null)
            {
                loop.Break();
            }
        });

        var read = new List<Member>(members.Count);
        foreach (var member in members)
        {
            if (member is { IsFound: true, Sources: [var only] } && HoldsOtherData(context, only.Path, options[only]))
            {
                continue;
            }

            var files = member.Sources.Select(source => ReadFor(member, source.Path, options[source])).ToList();
            read.Add(files.Count == 0 ? member : member with { Meter = Prepare(context, files) });
        }

        return read.Count > 0
            ? read
            : throw root.Error(ParticipantKeys.Participants, "There are no participants.", "Add at least one.");
    }

    /// <summary>A folder has no YAML to edit, so a refusal says how the command line reaches this file.</summary>
    private static DataFile ReadFor(Member member, string path, ReadOptions options)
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
        var file = parts.Aggregate((a, b) => context.Files.Once((a, b), () => DataFile.Merge([a, b])));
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

    private static bool HoldsOtherData(ScenarioContext context, string path, ReadOptions options)
    {
        var other = TryRead(context, path, options) ?? TryRead(context, path, options with { Expect = null });
        if (other is not { Kind: DataKind.Price or DataKind.Weather })
        {
            return false;
        }

        var (what, key) = other.Kind == DataKind.Price ? ("prices", "tariff.import") : ("weather", "weather");
        context.Warn(
            $"{path} is no participant: it holds {what}. It is used only where a key such as '{key}' names it.");
        return true;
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
