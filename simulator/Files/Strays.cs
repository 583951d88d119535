using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>
/// Tells a file that merely lies among the downloads from a download that cannot be read. The first is left out with a
/// warning. The second stops the run, since leaving a neighbour out changes everyone's result.
/// </summary>
internal static class Strays
{
    /// <summary>Why a file that was refused is no download, in a few words; null if it may be one.</summary>
    public static string? Why(string path, BadInputException refusal) => refusal.Cause switch
    {
        Source.Empty => "empty",
        Sheet.NoRows => "no readings",
        Source.NotText when Path.GetExtension(path).ToLowerInvariant() is "" or ".dat" => "not text",
        Recording.NoReadings or ColumnChoice.NothingElectric => "no readings of electricity",
        Recording.PriceFile => OtherKind(DataKind.Price),
        Recording.WeatherFile => OtherKind(DataKind.Weather),
        _ when refusal.Cause == Sheet.NoDates && !LooksLikeReadings(new Source(path)) => "no readings",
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
    private static bool LooksLikeReadings(Source source)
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
            var text = new Source(path).Head;
            return text.Count(char.IsLetter) > 2 * text.Count(char.IsDigit) && !LooksLikeReadings(new Source(path));
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    private static bool NamesTime(Row row) => row.Cells.Length > 1 && row.Cells.Any(cell =>
        cell.Length < 40 && Vocabulary.Spell(cell).HasAny("date| time|datum|zeit|fecha|tijd|" + Vocabulary.Hour));
}
