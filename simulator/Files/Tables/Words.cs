using System.Text;

namespace Exchange.Simulator.Files;

/// <summary>Reduces headings and labels to plain words, so that case, accents and punctuation do not matter.</summary>
internal static class Words
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöøùúûüý²³æąćęłńśźżčěřšůž";
    private const string Unaccented = "aaaaaaceeeeiiiinoooooouuuuy23aacelnszzcersuz";

    /// <summary><c>Énergie_soutirée (kWh)</c> gives <c>energie soutiree kwh</c>.</summary>
    public static string Plain(ReadOnlySpan<char> text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (var written in text)
        {
            var letter = char.ToLowerInvariant(written);
            if (char.IsLetterOrDigit(letter) || Accented.Contains(letter))
            {
                var accent = Accented.IndexOf(letter);
                _ = letter == 'ß' ? plain.Append("ss") : plain.Append(accent < 0 ? letter : Unaccented[accent]);
            }
            else if (letter is not (>= '\u0300' and <= '\u036F') && plain.Length > 0 && plain[^1] != ' ')
            {
                plain.Append(' ');
            }
        }

        return plain.ToString().TrimEnd();
    }

    /// <summary>The same without spaces.</summary>
    public static string Key(ReadOnlySpan<char> text) => Plain(text).Replace(" ", "");

    /// <summary>Users' text for a message: in quotes, and cut short.</summary>
    public static string Quote(ReadOnlySpan<char> text) => text.Length > 60 ? $"'{text[..60]}…'" : $"'{text}'";

    public static string List(IEnumerable<string> names)
    {
        var first = names.Take(13).Select(name => Quote(name)).ToList();
        return first.Count > 12 ? string.Join(", ", first[..12]) + " and more" : string.Join(", ", first);
    }
}
