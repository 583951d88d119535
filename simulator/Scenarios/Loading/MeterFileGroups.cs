using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// Finds the files of a folder that are downloads of one meter. Their names must differ only by a date, a direction or
/// a mark such as "(1)", and their readings must neither contradict each other nor lie months apart.
/// </summary>
internal static class MeterFileGroups
{
    private static readonly Duration s_longestPause = Duration.FromDays(31);

    /// <summary>For each path, the name that it shares with others, or null.</summary>
    public static List<string?> NamesOf(List<string> paths)
    {
        var keys = paths.ConvertAll(path =>
            (Folder: FileNames.Owner(Path.GetDirectoryName(Path.GetFullPath(path))!), File: FileNames.Owner(path)));
        var groups = keys.ToLookup(key => key);
        var uses = groups.CountBy(group => group.Key.File).ToDictionary();
        var names = groups.Where(group => group.Count() > 1).ToDictionary(group => group.Key, group =>
            group.Key.File == "" ? group.Key.Folder
            : uses[group.Key.File] > 1 ? $"{group.Key.Folder}-{group.Key.File}".Trim('-')
            : group.Key.File);
        return keys.ConvertAll(key => names.GetValueOrDefault(key) is { Length: > 0 } name ? name : null);
    }

    /// <summary>Merges the entries whose files are from one meter into the first of them.</summary>
    public static List<(RosterEntry Member, List<DataFile> Files)> Join(
        List<(RosterEntry Member, List<DataFile> Files)> read)
    {
        var joined = new List<(RosterEntry Member, List<DataFile> Files)>(read.Count);
        var households = read.Where(one => one.Member.Household is not null).ToLookup(one => one.Member.Household)
            .Where(parts => parts.Count() > 1 && AreOneMeter([.. parts.SelectMany(part => part.Files)]))
            .ToDictionary(parts => parts.Key!, parts => parts.ToList());
        var owners = read.ToDictionary(one => one.Member.Name, one => one.Member.Household);
        foreach (var one in read)
        {
            if (one.Member.Household is not { } name || !households.TryGetValue(name, out var parts))
            {
                joined.Add(one);
            }
            else if (parts[0] == one)
            {
                // A second download is taken to be the newer, so it comes last and wins.
                List<DataFile> files =
                    [.. parts.SelectMany(part => part.Files).OrderBy(file => (file.End, FileNames.IsCopy(file.Path)))];
                var member = parts.MaxBy(part => part.Member.IsChanged).Member;
                member = member with { Name = owners.GetValueOrDefault(name, name) == name ? name : member.Name };
                member.Entry.Context.Warn(
                    $"{Words.List(files.Select(file => Path.GetFileName(file.Path)))} are read as downloads of one "
                    + $"meter, '{member.Name}'. To keep them apart, give them different names.");
                joined.Add((member, files));
            }
        }

        WarnOfTwins(joined);
        return joined;
    }

    private static bool AreOneMeter(List<DataFile> files)
    {
        files.Sort((a, b) => a.Start.CompareTo(b.Start));
        return files.Index().Skip(1).All(later =>
            files.Take(later.Index).All(earlier => Agree(earlier, later.Item))
            && later.Item.Start - files.Take(later.Index).Max(earlier => earlier.End) <= s_longestPause);
    }

    private static bool Agree(DataFile first, DataFile second) => DownloadMerger.Compare(first, second) switch
    {
        DownloadMatch.Copies => FileNames.IsCopy(first.Path) || FileNames.IsCopy(second.Path),
        var likeness => likeness == DownloadMatch.Compatible,
    };

    private static void WarnOfTwins(List<(RosterEntry Member, List<DataFile> Files)> members)
    {
        var twins =
            from one in members
            where one.Member.IsFound && !one.Member.Entry.Has(ParticipantKeys.Count)
            let file = one.Files[0]
            group one.Member by (file.Start, file.End, DownloadMerger.Fingerprint(file)) into alike
            where alike.Count() > 1
            select alike;
        foreach (var alike in twins)
        {
            alike.First().Entry.Context.Warn(
                $"{Words.List(alike.Select(member => member.Name))} have the same readings, and each counts as a "
                + "participant. If they are copies, remove all but one.");
        }
    }
}
