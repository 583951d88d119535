using Exchange.Simulator.Files;

namespace Exchange.Simulator.Scenarios;

/// <summary>A participant while the scenario is loading, before the calendar is known.</summary>
internal sealed record RosterEntry(string Name, Settings Entry)
{
    /// <summary>Its meter files, which are several where one meter was downloaded in parts.</summary>
    public IReadOnlyList<(string Path, FileReference Reference)> Sources { get; init; } = [];

    /// <summary>Whether its file was found by a pattern, and so may turn out to hold something else.</summary>
    public bool IsFound { get; init; }

    /// <summary>The name that it shares with files that may be other downloads of its meter.</summary>
    public string? Household { get; init; }

    /// <summary>Whether a <c>--set</c> singled it out.</summary>
    public bool IsChanged { get; init; }

    public DataFile? Meter { get; init; }
}

/// <summary>Turns the entries of <c>participants</c> into participants: one for each copy and for each file.</summary>
internal static class Roster
{
    public static string TooMany => $"There are more than the limit of {ScenarioLimits.Participants:N0} participants.";

    /// <summary>
    /// For a <c>--set</c> aimed at single participants and not at a whole entry, its path after <c>participants.</c>.
    /// </summary>
    public static string? PersonalPath(YamlMap document, Assignment assignment)
    {
        var name = ParticipantKeys.Participants.Name;
        if (Assignment.After(assignment.Path, name) is not { Length: > 0 } path
            || document.Find(name) is not YamlList list)
        {
            return null;
        }

        return path.StartsWith('+') || Assignment.Pick(list.Items, path).Indexes.Length > 0 ? null : path;
    }

    public static List<RosterEntry> Expand(Settings root, IReadOnlyList<Assignment> personal)
    {
        var listed = root.At(ParticipantKeys.Participants);
        if (listed.Value is YamlList { Items.Count: > ScenarioLimits.Participants })
        {
            throw listed.Error(TooMany);
        }

        var entries = root.Get(ParticipantKeys.Participants);
        var seeds = entries.SelectMany(SeedsOf).ToList();
        long total = 0;
        foreach (var seed in seeds)
        {
            total += seed.Entry.Get(ParticipantKeys.Count, 1);
            if (total > ScenarioLimits.Participants)
            {
                throw seed.Entry.At(ParticipantKeys.Count).Error(TooMany);
            }
        }

        var members = seeds.SelectMany(seed => seed.Entry.Find(ParticipantKeys.Count) is { } count
            ? Enumerable.Range(1, count).Select(copy => seed with { Name = $"{seed.Name}-{copy}" })
            : [seed]).ToList();
        foreach (var assignment in personal)
        {
            Personalise(members, assignment, entries);
        }

        var names = new HashSet<string>();
        return members.Find(member => !names.Add(member.Name)) is { } twin
            ? throw twin.Entry.Error($"There is already a participant '{twin.Name}'.", "Give each a name of its own.")
            : members;
    }

    private static List<RosterEntry> SeedsOf(Settings entry)
    {
        if (entry.Find(ParticipantKeys.Meters) is { } many)
        {
            if (entry.Has(ParticipantKeys.Meter))
            {
                throw entry.Error("Give 'meter' for one participant or 'meters' for one a file, not both.");
            }

            var paths = FilePattern.Unzip(FilePattern.Find(many.Setting, many.Path));
            var takesAll = FilePattern.TakesAll(many.Setting, many.Path);
            var households = takesAll && !entry.Has(ParticipantKeys.Count) ? MeterFileGroups.NamesOf(paths) : null;
            return [.. NamesOf(paths).Select((name, at) => new RosterEntry(name, entry)
            {
                Sources = [(paths[at], many)], IsFound = takesAll || paths.Count > 1, Household = households?[at],
            })];
        }

        var sources = entry.Get(ParticipantKeys.Meter, []).SelectMany(one => (FilePattern.IsPattern(one.Path)
            ? FilePattern.Find(one.Setting, one.Path)
            : [entry.Context.ExistingFile(one.Setting, one.Path)]).Select(path => (Path: path, one))).ToList();
        var name = entry.Find(ParticipantKeys.Name) ?? (sources.Count > 0
            ? NamesOf([sources[0].Path])[0]
            : throw entry.Error("The key 'name' is missing.", "Only a participant with a meter file can do without."));
        return [new RosterEntry(name, entry) { Sources = sources }];
    }

    /// <summary>Each file's name without its ending, or as much more of its path as tells it from the others.</summary>
    private static List<string> NamesOf(List<string> paths)
    {
        static string WithFolder(string path) =>
            $"{FileNames.Stem(Path.GetDirectoryName(path) ?? "")}-{FileNames.Stem(path)}";
        var top = paths.Select(Path.GetDirectoryName).MinBy(folder => folder?.Length);
        Func<string, string>[] spellings =
        [
            path => Path.GetDirectoryName(path) != top && FileNames.IsAnonymous(path)
                ? WithFolder(path)
                : FileNames.Stem(path),
            path => Path.GetFileName(path),
            WithFolder,
        ];
        var uses = spellings.Select(spell => paths.CountBy(spell).ToDictionary()).ToArray();
        return paths.ConvertAll(path => spellings
            .Select(spell => spell(path))
            .Where((name, way) => uses[way][name] == 1)
            .FirstOrDefault(path));
    }

    /// <summary>Gives the participants that an assignment names entries of their own, with the change.</summary>
    private static void Personalise(List<RosterEntry> members, Assignment assignment, IReadOnlyList<Settings> entries)
    {
        var step = assignment.Key.Split('.')[0];
        var named = members.SelectMany(member => new[] { member.Name, member.Household }).OfType<string>()
            .Where(name => Assignment.After(assignment.Key, name) is not null).MaxBy(name => name.Length);
        var rest = Assignment.After(assignment.Key, named ?? step)!;
        var changed = members.Select(member =>
            (named is null ? Assignment.Matches(step, member.Name) : member.Name == named || member.Household == named)
                ? Change(member, assignment, rest)
                : member).ToList();
        if (changed.SequenceEqual(members))
        {
            var labels = entries.Select(entry => entry.Find(ParticipantKeys.Name)).OfType<string>();
            throw assignment.Value.Origin.Error(
                $"There is no participant '{Spelling.Short(step)}'.",
                Spelling.Suggest(step, labels.Union(members.Select(member => member.Name))));
        }

        members.Clear();
        members.AddRange(changed.OfType<RosterEntry>());
    }

    private static RosterEntry? Change(RosterEntry member, Assignment assignment, string path)
    {
        var shared = (YamlMap)member.Entry.Self.Value;
        var own = shared.Without(ParticipantKeys.Count.Name).Without(ParticipantKeys.Meters.Name)
            .With(ParticipantKeys.Name.Name, new YamlText(shared.Origin, member.Name));
        if (shared.Find(ParticipantKeys.Meters.Name) is { } pattern)
        {
            var folder = Path.GetFullPath(Path.Combine(member.Entry.Context.Folder, "."));
            var file = new YamlText(pattern.Origin, Path.GetRelativePath(folder, member.Sources[0].Path));
            var meter = pattern as YamlMap ?? new YamlMap(pattern.Origin, []);
            own = own.With(ParticipantKeys.Meter.Name, meter.With(FileKeys.FileKeyName, file));
        }

        var value = assignment.ApplyTo(own, path);
        if (value is YamlText { Text: null })
        {
            return null;
        }

        var entry = ParticipantKeys.Entry.Read(
            member.Entry.Self with { Value = value, Path = $"{ParticipantKeys.Participants.Name}.{member.Name}" });
        return entry.Has(ParticipantKeys.Count) || entry.Has(ParticipantKeys.Meters)
            ? throw assignment.Value.Origin.Error($"'{member.Name}' is a single participant.", "Set this on its entry.")
            : SeedsOf(entry)[0] with { Household = member.Household, IsChanged = true };
    }
}
