namespace Exchange.Simulator.Files;

/// <summary>
/// Reads the numbers of one table. Most show their decimal mark by themselves; for one like <c>1,234</c> the rest of
/// its column decides, then the rest of the table, then the separator.
/// </summary>
internal sealed class NumberReader(InputFile source, int headerLine, char? statedMark, string remedy)
{
    private char[] _marks = [];
    private char _tableMark;

    public NumberReader(InputFile source, int headerLine, ReadOptions options)
        : this(source, headerLine, options.DecimalMark, ReadOptions.Advise("decimal", "point or comma"))
    {
    }

    public bool TryRead(ReadOnlySpan<char> text, int column, int line, out Numeral numeral)
    {
        if (!Numeral.TryParse(text, out numeral))
        {
            return false;
        }

        if (numeral.IsAmbiguous && numeral.Mark != (statedMark ?? MarkOf(column, numeral, text, line)))
        {
            numeral = numeral with { Scale = 0 };
        }

        return true;
    }

    private char MarkOf(int column, Numeral numeral, ReadOnlySpan<char> text, int line)
    {
        if (column >= _marks.Length)
        {
            Array.Resize(ref _marks, column + 1);
        }

        if (_marks[column] == default)
        {
            _marks[column] = Survey(column, numeral.Mark) ?? throw source.Error(
                $"'{text}' could have three decimals or a thousands separator, and no other number shows which.",
                remedy,
                line);
        }

        return _marks[column];
    }

    private char? Survey(int column, char seen)
    {
        if (seen == '.' && source.Separator == ',' && !source.Head.Contains('"') && !source.IsWorkbook)
        {
            return '.';
        }

        var largestWhole = 0.0;
        using var rows = source.OpenRows(headerLine);
        for (var count = 0; rows.Read() && (count < 1000 || _tableMark == default); count++)
        {
            if (Numeral.TryParse(rows[column], out var own) && !own.IsAmbiguous)
            {
                if (own.Mark != default)
                {
                    return own.Mark;
                }

                largestWhole = Math.Max(largestWhole, Math.Abs(own.ToDouble()));
            }

            for (var other = 0; other < rows.Count && _tableMark == default; other++)
            {
                _tableMark = Numeral.TryParse(rows[other], out var numeral) && !numeral.IsAmbiguous
                    ? numeral.Mark
                    : default;
            }
        }

        if (_tableMark != default)
        {
            return _tableMark;
        }

        // Beside 250, a number like 1,250 may well have thousands; between commas it surely has. Without such
        // neighbours it has three decimals, if its mark is the usual one for the separator or the only kind seen.
        var hasHundreds = largestWhole >= 100;
        return source.Separator switch
        {
            ',' => seen == '.' || hasHundreds ? '.' : null,
            _ when hasHundreds => null,
            ';' when seen == ',' => seen,
            not ';' when seen == '.' => seen,
            _ => largestWhole == 0 ? seen : null,
        };
    }
}
