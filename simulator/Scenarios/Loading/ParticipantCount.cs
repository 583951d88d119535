namespace Exchange.Simulator.Scenarios;

/// <summary>
/// Counts the entries under <c>participants</c> from the text alone, since parsing too many takes over a second. It
/// knows the usual spellings; the exact check comes after parsing.
/// </summary>
internal static class ParticipantCount
{
    /// <summary>The line of the first entry past the limit, if there is one.</summary>
    public static int? LinePastLimit(ReadOnlySpan<char> text)
    {
        var (line, count, indent, isInside) = (0, 0, -1, false);
        foreach (var row in text.EnumerateLines())
        {
            line++;
            var content = row.TrimStart(' ');
            var depth = row.Length - content.Length;
            if (depth == 0 && content is [not ('-' or '#'), ..])
            {
                isInside = content.TrimEnd() is "participants:";
            }
            else if (isInside && content is ['-', ' ', ..])
            {
                indent = indent < 0 ? depth : indent;
                if (depth == indent && ++count > ScenarioLimits.Participants)
                {
                    return line;
                }
            }
        }

        return null;
    }
}
