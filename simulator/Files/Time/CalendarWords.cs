namespace Exchange.Simulator.Files;

/// <summary>The words in dates, in English, German, French, Dutch and Spanish. All are given in lower case.</summary>
internal static class CalendarWords
{
    private static readonly string[][] s_months = Split(
        "january januar jänner janvier januari enero",
        "february februar février fevrier februari febrero",
        "march märz maerz mrz mars maart mrt marzo",
        "april avril abril",
        "may mai mei mayo",
        "june juni juin junio",
        "july juli juillet julio",
        "august août aout augustus agosto",
        "september septembre septiembre",
        "october oktober octobre octubre",
        "november novembre noviembre",
        "december dezember décembre decembre diciembre");

    private static readonly string[][] s_weekdays = Split(
        "monday tuesday wednesday thursday friday saturday sunday",
        "montag dienstag mittwoch donnerstag freitag samstag sonntag",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "lunes martes miércoles miercoles jueves viernes sábado sabado domingo");

    /// <summary>From 1 to 12 for a month's name or its first letters, else 0.</summary>
    public static int Month(ReadOnlySpan<char> word) => word.Length < 3 ? 0 : Find(s_months, word) + 1;

    public static bool IsFiller(ReadOnlySpan<char> word) =>
        word is "t" or "h" or "m" or "uhr" or "uur" or "at" or "um" or "om" or "à" or "de" or "of"
            or "er" or "st" or "nd" or "rd" or "th" or "dst" or "kl" or "klo" or "年" or "月" or "日"
        || (word.Length >= 2 && Find(s_weekdays, word) >= 0);

    /// <summary>Seconds ahead of UTC, for the abbreviations that have one usual meaning.</summary>
    public static int? Offset(ReadOnlySpan<char> word) => 60 * word switch
    {
        "z" or "utc" or "gmt" or "wet" => 0,
        "cet" or "mez" or "bst" or "west" => 60,
        "cest" or "mesz" or "eet" => 120,
        "eest" => 180,
        "awst" => 480,
        "acst" => 570,
        "aest" => 600,
        "acdt" => 630,
        "aedt" => 660,
        "nzst" => 720,
        "nzdt" => 780,
        "edt" => -240,
        "est" or "cdt" => -300,
        "cst" or "mdt" => -360,
        "mst" or "pdt" => -420,
        "pst" => -480,
        "hst" => -600,
        _ => (int?)null,
    };

    private static string[][] Split(params string[] lists) => Array.ConvertAll(lists, list => list.Split(' '));

    private static int Find(string[][] lists, ReadOnlySpan<char> start)
    {
        for (var index = 0; index < lists.Length; index++)
        {
            foreach (var name in lists[index])
            {
                if (name.AsSpan().StartsWith(start))
                {
                    return index;
                }
            }
        }

        return -1;
    }
}
