using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>Finds the character that divides a text into columns.</summary>
internal static class Separators
{
    /// <summary>Rarest in ordinary text first: a comma may also be a decimal mark, so it wins only clearly.</summary>
    private const string Candidates = "\t;|,";

    public static char Detect(string head)
    {
        var hint = head.AsSpan().TrimStart('"');
        if (hint.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) && hint.Length > 4 && hint[4] != '\n')
        {
            return hint[4];
        }

        var (best, bestRows) = (head.Contains(',') && head.Contains('"') ? ',' : ' ', 0);
        foreach (var candidate in Candidates.Where(head.Contains))
        {
            var rows = EvenRows(head, candidate);
            if (rows > bestRows * 1.5)
            {
                (best, bestRows) = (candidate, rows);
            }
        }

        return best;
    }

    /// <summary>How many rows share the commonest number of columns, if that is at least two.</summary>
    private static int EvenRows(string head, char separator)
    {
        var widths = new Dictionary<int, int>();
        var (total, split) = (0, 0);
        using var rows = new TextRowReader(new StringReader(head), separator, "");
        try
        {
            for (; total < 2 * FileLimits.PreambleRows && rows.Read(); total++)
            {
                if (rows.Width > 1 && !rows.IsRagged)
                {
                    split++;
                    widths[rows.Width] = widths.GetValueOrDefault(rows.Width) + 1;
                }
            }
        }
        catch (BadInputException)
        {
            // The head may end inside a quotation. A real fault is reported when the file is read.
        }

        return split + widths.Values.DefaultIfEmpty().Max();
    }
}
