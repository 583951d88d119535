using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.PowerFlow;

/// <summary>Reads a feeder's two tables.</summary>
internal static class FeederFiles
{
    private const string Name = "bus|name|id|node";
    private const string Active = "p_kw|kw";
    private const string Reactive = "q_kvar|kvar";
    private const string From = "from|from_bus";
    private const string To = "to|to_bus";
    private const string Resistance = "r_ohm|r_ohms";
    private const string Reactance = "x_ohm|x_ohms";
    private const string Kilovoltamperes = "rating_kva|limit_kva|rating_kw|limit_kw";
    private const string Amperes = "rating_a|max_a|ampacity";
    private const string Status = "status|in_service";

    public static Feeder Read(string folder, double kilovolts, string? slack)
    {
        var buses = Table.Open(Find(folder, "buses"), Name, Active);
        var lines = Table.Open(Find(folder, "lines"), From, To, Resistance, Reactance);
        RefuseLookalike(buses, Reactive, heading =>
            heading.StartsWith('q') || heading.Contains("kvar") || heading.Contains("reactiv"));
        RefuseLookalike(lines, $"{Kilovoltamperes}|{Amperes}", heading =>
            heading.Contains("rating") || heading.Contains("limit"));
        return new Feeder(
            [.. buses.Rows.Select(row => ReadBus(row, buses.Path))],
            [.. lines.Rows.Where(IsClosed).Select(row => ReadLine(row, lines.Path, kilovolts))],
            kilovolts,
            slack);
    }

    private static string Find(string folder, string name)
    {
        var files = Directory.Exists(folder) ? Directory.GetFiles(folder) : throw new BadInputException(
            File.Exists(folder) ? "This is a file." : "There is no such folder.",
            "Name the folder that holds buses.csv and lines.csv.",
            folder);
        return files.Order(StringComparer.Ordinal).FirstOrDefault(file =>
                Path.GetFileName(file).ToLowerInvariant() is var lower
                    && (lower == $"{name}.csv" || lower == $"{name}.xlsx"))
            ?? Path.Combine(folder, $"{name}.csv");
    }

    /// <summary>An optional column in another unit would otherwise count as absent, and flatter the result.</summary>
    private static void RefuseLookalike(Table table, string column, Func<string, bool> looksLike)
    {
        if (!table.Has(column)
            && table.Headings.FirstOrDefault(heading => looksLike(Words.Key(heading))) is { } heading)
        {
            throw new BadInputException(
                $"The column '{heading}' is not known.", $"Name it {Table.FirstName(column)}, in that unit.",
                table.Path);
        }
    }

    private static Bus ReadBus(TableRow row, string path) =>
        new(BusIn(row, Name), (double)(row.OptionalNumber(Active) ?? 0), (double)(row.OptionalNumber(Reactive) ?? 0))
        {
            Place = (path, row.Line),
        };

    /// <summary>A script that takes bus 7 for a number writes it as 7.0.</summary>
    private static string BusIn(TableRow row, string column) => row.Text(column) is var name
        && name is [_, .., '.', '0'] && name[..^2].All(char.IsAsciiDigit) ? name[..^2] : name;

    private static bool IsClosed(TableRow row) => row.OptionalText(Status)?.ToLowerInvariant() switch
    {
        null or "closed" or "1" or "true" => true,
        "open" or "0" or "false" => false,
        var other => throw row.Error($"{Words.Quote(other)} is not a status.", "Write closed or open."),
    };

    private static FeederLine ReadLine(TableRow row, string path, double kilovolts)
    {
        var rating = (double?)row.OptionalNumber(Kilovoltamperes)
            ?? (Math.Sqrt(3) * kilovolts * (double?)row.OptionalNumber(Amperes));
        if (row.Number(Resistance) < 0 || rating <= 0)
        {
            throw row.Error(
                "A resistance cannot be negative, and a rating must be above zero.", "Leave an unknown rating empty.");
        }

        return new FeederLine(
            BusIn(row, From), BusIn(row, To), (double)row.Number(Resistance), (double)row.Number(Reactance), rating)
        {
            Place = (path, row.Line),
        };
    }
}
