using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>
/// Tells a file that merely lies among the downloads from a download that cannot be read. The first is left out with a
/// warning. The second stops the run, since leaving a neighbour out changes everyone's result.
/// </summary>
internal static class UnrelatedFiles
{
    /// <summary>Why an unreadable file is clearly not meter data, in a few words; null if it may be.</summary>
    public static string? Why(string path, BadInputException refusal) => refusal.Cause switch
    {
        InputFile.Empty => "empty",
        TableLayout.NoRows => "no readings",
        InputFile.NotText when Path.GetExtension(path).ToLowerInvariant() is "" or ".dat" => "not text",
        ReadingCollector.NoReadings or ColumnChoice.NothingElectric => "no readings of electricity",
        ReadingCollector.PriceFile => OtherKind(DataKind.Price),
        ReadingCollector.WeatherFile => OtherKind(DataKind.Weather),
        _ when refusal.Cause == TableLayout.NoDates && !LooksLikeReadings(new InputFile(path)) => "no readings",
        _ when path.EndsWith(".txt", StringComparison.OrdinalIgnoreCase) && IsProse(path) => "no readings",
        _ => null,
    };

    public static string? OtherKind(DataKind? kind) => kind switch
    {
        DataKind.Price => "prices, which count only where a key such as 'tariff.import' names them",
        DataKind.Weather => "weather, which counts only where the key 'weather' names it",
        _ => null,
    };

    /// <summary>Whether rows of numbers stand under a heading that speaks of time, or go on for long.</summary>
    private static bool LooksLikeReadings(InputFile source)
    {
        var rows = source.Sample;
        bool HasNumber(Row row) => row.Cells.Any(cell => Numeral.TryParse(cell, out _));
        var header = rows.TakeWhile(row => !NamesTime(row)).Count();
        return (!source.IsJson && source.Separator != ' ' && rows.Skip(header + 1).Any(HasNumber))
            || rows.Count(row => HasNumber(row) && row[0] is [>= '0' and <= '9', ..]) >= 24;
    }

    /// <summary>A letter may hold a date and a number, but it is mostly words.</summary>
    private static bool IsProse(string path)
    {
        try
        {
            var text = new InputFile(path).Head;
            return text.Count(char.IsLetter) > 2 * text.Count(char.IsDigit) && !LooksLikeReadings(new InputFile(path));
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    private static bool NamesTime(Row row) => row.Cells.Length > 1 && row.Cells.Any(cell =>
        cell.Length < 40 && Vocabulary.Spell(cell).HasAny("date| time|datum|zeit|fecha|tijd|" + Vocabulary.Hour));
}
