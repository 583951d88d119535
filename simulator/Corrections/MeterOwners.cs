using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.Corrections;

/// <summary>The part of a file that is one member's, as the options that read just that part.</summary>
internal sealed record MemberMeter(int Participant, string Path, ReadOptions Options);

/// <summary>Finds whose readings a meter file holds: by its name, its headings, or the meters that it names.</summary>
/// <param name="names">The participant that each name or meter number stands for.</param>
/// <param name="options">How to read the files.</param>
internal sealed class MeterOwners(IReadOnlyList<(string Name, int Participant)> names, ReadOptions options)
{
    private static readonly string[] s_units = ["wh", "kwh", "mwh", "w", "kw", "net"];

    /// <summary>The files, columns and meters that are no member's.</summary>
    public List<string> Unknown { get; } = [];

    /// <summary>The path itself, or the data files in a folder.</summary>
    public static List<string> FilesAt(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var files = Directory.GetFiles(path)
            .Where(file => FileNames.IsData(file) && !FileNames.IsHidden(Path.GetFileName(file)))
            .Order(StringComparer.Ordinal)
            .ToList();
        return files.Count > 0 ? files : throw new BadInputException("The folder holds no meter files.", file: path);
    }

    public List<MemberMeter> In(string path)
    {
        if ((Find(FileNames.Stem(path)) ?? Find(FileNames.Owner(path))) is { } named)
        {
            return [Of(named, path)];
        }

        var columns = ColumnsOf(path);
        var (found, others) = ByHeading(path, columns);
        Unknown.AddRange(found.Count > 0 ? others : []);
        return found.Count > 0 ? found : ByMeter(path, columns);
    }

    /// <summary>A file that is known to be one member's. The reader refuses it if its rows name several.</summary>
    public MemberMeter Of(int participant, string path)
    {
        var columns = ColumnsOf(path);
        return ByHeading(path, columns).Found.Find(own => own.Participant == participant && options.Columns.IsEmpty)
            ?? new MemberMeter(participant, path, NamingMeters(columns, IsHeadedMember));
    }

    private static bool IsHeadedMember(Column column) => Words.Key(column.Heading) == "member";

    private static IReadOnlyList<Column> ColumnsOf(string path)
    {
        try
        {
            return TableLayout.Find(new InputFile(path)).Columns;
        }
        catch (BadInputException)
        {
            // It is no plain table. If it is nothing else either, reading it says why.
            return [];
        }
    }

    /// <summary>The role of a column whose heading is a name, a direction and a unit; null for any other.</summary>
    private static string? RoleOf(string heading, string name)
    {
        var parts = $" {Words.Plain(heading)} ".Split($" {Words.Plain(name)} ", 2);
        var rest = string.Join(' ', parts).Split(' ', StringSplitOptions.RemoveEmptyEntries).Except(s_units);
        return parts.Length < 2 ? null : rest.Select(word => Vocabulary.MeaningOf(word, null)).ToList() switch
        {
            [] => "net",
            [Meaning.Import or Meaning.Consumption] => "import",
            [Meaning.Export] => "export",
            _ => null,
        };
    }

    /// <summary>The exact name, or else the only one that differs just in case, accents or punctuation.</summary>
    private int? Find(string name)
    {
        var alike = names.Where(known => known.Name == name).ToList() is [_, ..] exact
            ? exact
            : [.. names.Where(known => Words.Plain(known.Name) == Words.Plain(name) && Words.Plain(name) != "")];
        return alike.Select(known => known.Participant).Distinct().ToList() is [var only] ? only : null;
    }

    /// <summary>A table with columns for each member. Each is mapped, as a name like "solar" would mislead.</summary>
    private (List<MemberMeter> Found, List<string> Others) ByHeading(string path, IReadOnlyList<Column> columns)
    {
        var numbers = columns.Where(column => column is { IsNumeric: true, Stamps: [], Heading: not "" }).ToList();
        var owned = (
            from column in numbers
            from known in names
            let role = RoleOf(column.Heading, known.Name)
            where role is not null
            group (known.Participant, Role: role, column.Heading) by column into claims
            where claims.DistinctBy(claim => claim.Participant).Count() == 1
            select claims.First()).ToList();
        var found = owned.GroupBy(one => one.Participant).Select(member => new MemberMeter(
            member.Key,
            path,
            member.GroupBy(one => one.Role, one => one.Heading).Aggregate(
                options.With("columns.meter", ""),
                (reading, role) => reading.With($"columns.{role.Key}", string.Join('+', role)))));
        return ([.. found], [.. numbers.Select(column => column.Heading).Except(owned.Select(one => one.Heading))]);
    }

    /// <summary>The options with the columns that name a row's meter, if the reader alone would miss one.</summary>
    private ReadOptions NamingMeters(IReadOnlyList<Column> columns, Func<Column, bool> isMissed)
    {
        var naming = columns.Where(column => isMissed(column) || (column.Stamps is [] && ValueColumns.IsMeter(column)));
        return options.Columns.ContainsKey("meter") || !columns.Any(isMissed)
            ? options
            : options.With("columns.meter", string.Join('+', naming.Select(column => column.Index + 1)));
    }

    /// <summary>A file whose rows or records name their meters. Several meters of one member add up.</summary>
    private List<MemberMeter> ByMeter(string path, IReadOnlyList<Column> columns)
    {
        // Left to itself, the reader would take a column with a member named "solar" for one of directions.
        var reading = NamingMeters(columns, NamesMembers);
        var meters = DataFile.Read(path, reading with { Meter = options.Meter ?? "all" }).Meters;
        var owners = meters.ToLookup(meter => Find(meter) ?? meter.Split('/').Select(Find).FirstOrDefault(IsKnown));
        Unknown.AddRange(meters.Count == 0 ? [path] : owners[null]);
        return
        [
            .. owners.Where(owner => IsKnown(owner.Key)).Select(
                owner => new MemberMeter(owner.Key!.Value, path, reading with { Meter = string.Join('+', owner) })),
        ];

        bool NamesMembers(Column column) => IsHeadedMember(column)
            || (!column.IsNumeric && column.Cells.Distinct().Select(Find).Any(IsKnown));

        static bool IsKnown(int? participant) => participant is not null;
    }
}
