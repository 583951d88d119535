using System.Diagnostics.CodeAnalysis;

namespace Exchange.Simulator.Scenarios;

/// <summary>Words for error messages: what the user may have meant.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Spelling
{
    private const int LongestQuote = 80;
    private const int LongestList = 30;

    /// <summary>A sentence that offers the nearest of the known words, or else lists them.</summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        var words = known.ToList();
        if ((Synonyms.Among(words, word) ?? Nearest(word, words)) is { } nearest)
        {
            return $"Did you mean '{nearest}'?";
        }

        var more = words.Count > LongestList ? $" and {words.Count - LongestList} more" : "";
        return words.Count == 0
            ? "There are none."
            : $"Use one of: {string.Join(", ", words.Take(LongestList))}{more}.";
    }

    /// <summary>The known word that is fewest edits away, if it is near enough to be a slip.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        var typed = Short(word).ToLowerInvariant();
        var best = (Word: (string?)null, Distance: Math.Max(2, typed.Length / 3) + 1);
        foreach (var candidate in known)
        {
            var plain = candidate.ToLowerInvariant();
            var distance = Distance(typed, plain);
            if (typed.Length > 2 && plain.Length > 2 && (plain.Contains(typed) || typed.Contains(plain)))
            {
                distance = Math.Min(distance, 2);
            }

            if (distance < best.Distance && distance < Math.Max(typed.Length, plain.Length))
            {
                best = (candidate, distance);
            }
        }

        return best.Word;
    }

    /// <summary>Cuts users' text to a length that a message can quote.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "The adjective, not the type.")]
    public static string Short(string text) => text.Length <= LongestQuote ? text : text[..LongestQuote] + "…";

    /// <summary>Counts insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var changed = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(changed, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
