using System.Globalization;
using System.Runtime.CompilerServices;

namespace Exchange.Simulator.Files;

/// <summary>
/// A number as people write it: <c>1.234,5</c>, <c>1 234.5</c>, <c>-$0.11</c>, <c>(3)</c>, <c>1e-3</c>.
/// </summary>
/// <param name="Digits">Its digits, with the sign.</param>
/// <param name="Scale">How many of them are decimals.</param>
/// <param name="Mark">The decimal mark that it shows or implies, or zero.</param>
/// <param name="IsAmbiguous">Whether <paramref name="Mark"/> could also separate thousands, as in <c>1,234</c>.</param>
internal readonly record struct Numeral(long Digits, int Scale, char Mark, bool IsAmbiguous)
{
    private const string Padding = "$€£¥ \u00A0\u202F";
    private const long Full = 100_000_000_000_000_000;

    private static readonly double[] s_powers = [.. Enumerable.Range(0, 23).Select(power => Math.Pow(10, power))];

    /// <summary>Whether a cell is empty, or says that there is no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text.IsEmpty || (text.Length < 14 && !char.IsAsciiDigit(text[^1]) && text.ToString().ToLowerInvariant()
            is "-" or "--" or "---" or "–" or "—" or "?" or "na" or "n/a" or "#n/a" or "#nv" or "n/e" or "n.a." or "nan"
            or "null" or "none" or "nd" or "n/d" or "k.a." or "unknown" or "unavailable" or "missing" or "no data"
            or "no ct");

    /// <summary>A fourth decimal keeps 1.234 from looking like a number with a thousands separator.</summary>
    public static string Unmistakable(string digits) =>
        digits is [.., '.', not ('E' or 'e'), not ('E' or 'e'), _] ? digits + "0" : digits;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> text, out Numeral numeral)
    {
        numeral = default;
        var negative = false;
        if (text.IsEmpty || !char.IsAsciiDigit(text[0]) || !char.IsAsciiDigit(text[^1]))
        {
            text = WithoutSign(text, out negative);
        }

        long digits = 0;
        int run = 0, before = 0, marks = 0, exponent = 0;
        char mark = default, grouping = default;
        for (var at = 0; at < text.Length; at++)
        {
            var letter = text[at];
            if (char.IsAsciiDigit(letter))
            {
                exponent += digits < Full ? 0 : 1;
                digits = digits < Full ? (digits * 10) + (letter - '0') : digits;
                run++;
            }
            else if (letter is '.' or ',' or ' ' or '\'' or '’' or '\u00A0' or '\u202F')
            {
                if (marks > 0 && (run != 3 || before is 0 or > 3 || (marks > 1 && mark != grouping)))
                {
                    return false;
                }

                (grouping, mark, before, run) = (mark, letter, run, 0);
                marks++;
            }
            else if (letter is 'e' or 'E' && run + before > 0 && TryExponent(text[(at + 1)..], out var power))
            {
                (exponent, before) = (exponent + power, 4);
                break;
            }
            else
            {
                return false;
            }
        }

        var isDecimal = mark is '.' or ',' && mark != grouping;
        var couldGroup = run == 3 && before is > 0 and <= 3 && text[0] != '0';
        if (run + before == 0 || (marks > 0 && !isDecimal && !couldGroup))
        {
            return false;
        }

        var implied = isDecimal ? mark : mark switch { '.' => ',', ',' => '.', _ => default };
        var scale = (isDecimal ? run : 0) - exponent;
        numeral = new Numeral(negative ? -digits : digits, scale, implied, isDecimal && marks == 1 && couldGroup);
        return scale >= -9 || Math.Abs(numeral.ToDouble()) < 1e27;
    }

    public double ToDouble() =>
        (uint)Scale < s_powers.Length ? Digits / s_powers[Scale] : Digits * Math.Pow(10, -Scale);

    public decimal ToDecimal() =>
        decimal.Parse(
            FormattableString.Invariant($"{Digits}e{-Scale}"), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static bool TryExponent(ReadOnlySpan<char> text, out int power) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out power)
        && power is > -400 and < 400;

    private static ReadOnlySpan<char> WithoutSign(ReadOnlySpan<char> text, out bool negative)
    {
        text = text.TrimStart('\'').Trim(Padding);
        negative = text is ['-' or '−' or '–', ..] or [.., '-'] or ['(', .., ')'];
        text = text switch
        {
            ['(', .. var inside, ')'] => inside,
            ['-' or '−' or '–' or '+', .. var rest] => rest,
            [.. var rest, '-'] => rest,
            _ => text,
        };
        return text.Trim(Padding);
    }
}
