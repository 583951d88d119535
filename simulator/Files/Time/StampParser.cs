using System.Runtime.CompilerServices;

namespace Exchange.Simulator.Files;

/// <summary>
/// Reads dates and times in any common spelling: ISO 8601, <c>31.1.24 7:15</c>, <c>Jan 31, 2024 7:15 PM EST</c>,
/// <c>31 janv. 2024 07h15</c>, <c>202401310715</c>, Unix time and Excel's day numbers.
/// </summary>
internal ref struct StampParser(ReadOnlySpan<char> text)
{
    private readonly ReadOnlySpan<char> _text = text;
    private Stamp _stamp;
    private (int First, int Second, int Third) _parts;
    private int _count;
    private int _namedMonth;
    private int _at;

    private readonly char Next => At(_at);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> text, out Stamp stamp)
    {
        if (text.Length is >= 5 and <= 20 && !text.Contains(':') && TryNumber(text, out stamp))
        {
            return true;
        }

        var parser = new StampParser(text);
        var read = text.Length <= 80 && parser.Read();
        stamp = parser._stamp;
        return read;
    }

    private static bool TryNumber(ReadOnlySpan<char> text, out Stamp stamp)
    {
        stamp = default;
        if (!Numeral.TryParse(text, out var numeral) || numeral.IsAmbiguous || numeral.Digits < 0 || text.Contains(' '))
        {
            return false;
        }

        var value = numeral.ToDouble();
        if (numeral.Scale == 0 && text.Length is 8 or 10 or 12 or 14)
        {
            var digits = numeral.Digits * (long)Math.Pow(10, 14 - text.Length);
            int Part(long place) => (int)(digits / place % 100);
            var date = ((int)(digits / 10_000_000_000), Part(100_000_000), Part(1_000_000));
            var clock = (Part(10_000) * 3600) + (Part(100) * 60) + Part(1);
            stamp = new Stamp { Date = date, Clock = text.Length > 8 ? clock : null, IsNumber = true };
            if (stamp.Midnight(default) is not null && clock <= Stamp.Day)
            {
                return true;
            }
        }

        double? seconds = value switch
        {
            >= 25_569 and < 73_051 => (value - 25_569) * Stamp.Day,
            >= 6e8 and < 4e9 => value,
            >= 6e11 and < 4e12 => value / 1e3,
            >= 6e14 and < 4e15 => value / 1e6,
            >= 6e17 and < 4e18 => value / 1e9,
            _ => null,
        };

        // Day numbers are often saved with five decimals, which is nearly a second.
        var (isExcel, exact) = (value < 1e6, seconds ?? 0);
        var minute = Math.Round(exact / 60) * 60;
        var time = DateTime.UnixEpoch.AddSeconds(isExcel && Math.Abs(minute - exact) < 5 ? minute : Math.Round(exact));
        stamp = new Stamp
        {
            Date = (time.Year, time.Month, time.Day),
            Clock = isExcel && numeral.Scale == 0 ? null : (int)time.TimeOfDay.TotalSeconds,
            Offset = isExcel ? null : 0,
            IsNumber = true,
        };
        return seconds is not null;
    }

    private readonly char At(int index) => index < _text.Length ? _text[index] : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Read()
    {
        while (_at < _text.Length)
        {
            var letter = Next;
            var afterClock = _stamp.Clock is not null;
            var read = char.IsAsciiDigit(letter) ? ReadNumber()
                : letter is '+' or '-' or '−' && afterClock && _count is 0 or 3 ? ReadOffset()
                : letter == 'T' && char.IsAsciiDigit(At(_at + 1)) ? ++_at > 0
                : char.IsLetter(letter) ? ReadWord()
                : letter is '(' or '[' && _stamp.Offset is not null ? (_at = _text.Length) > 0
                : (letter is '-' or '/' or '.' or ',' or '_' or '(' or ')' or '\'' || char.IsWhiteSpace(letter))
                    && ++_at > 0;
            if (!read)
            {
                return false;
            }
        }

        var (first, second, third) = _parts;
        if (_count == 3)
        {
            _stamp.IsOpen = _namedMonth == 0 && first < 100;
            _stamp.Date = _namedMonth == 1 ? (third, first, second)
                : _namedMonth == 2 && first < 100 ? (third, second, first)
                : _parts;
        }

        return _count == 3 || (_count == 0 && _stamp.Clock is not null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Digits(out int length)
    {
        var value = 0;
        for (length = 0; char.IsAsciiDigit(Next) && length < 9; length++)
        {
            value = (value * 10) + (_text[_at++] - '0');
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadNumber()
    {
        var value = Digits(out var length);
        if (length == 8 && _count == 0)
        {
            (_parts, _count) = ((value / 10_000, value / 100 % 100, value % 100), 3);
            _at += Next == ':' ? 1 : 0;
            return _at < _text.Length && _parts.First >= Stamp.FirstYear;
        }

        if (_count == 3 && length is 4 or 6)
        {
            value *= length == 4 ? 100 : 1;
            return SetClock(value / 10_000, value / 100 % 100, value % 100);
        }

        if (_count == 2 && length == 4 && Next == ':')
        {
            _at++;
            return AddPart(value);
        }

        // German meters tell the two hours of the autumn night apart as 2A and 2B. Their order says the same.
        _at += Next is 'A' or 'B' && At(_at + 1) == ':' ? 1 : 0;
        var isClock = _count == 3 || Next is ':' or 'h' or 'H'
            || (_count == 0 && _text[_at..].TrimStart() is ['a' or 'A' or 'p' or 'P', 'm' or 'M']);
        return isClock ? length <= 2 && ReadClock(value) : length is 1 or 2 or 4 && AddPart(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadClock(int hour)
    {
        int minute = 0, second = 0;
        if (Next is ':' or 'h' or 'H' or '.' && char.IsAsciiDigit(At(_at + 1)))
        {
            _at++;
            minute = Digits(out _);
        }

        if (Next is ':' or '.' && char.IsAsciiDigit(At(_at + 1)))
        {
            _at++;
            second = Digits(out _);
        }

        var roundsUp = false;
        if (Next is '.' or ',' && char.IsAsciiDigit(At(_at + 1)))
        {
            roundsUp = At(++_at) >= '5';
            Digits(out _);
        }

        var isValid = SetClock(hour, minute, second);
        _stamp.Clock += roundsUp ? 1 : 0;
        return isValid;
    }

    private bool SetClock(int hour, int minute, int second)
    {
        var isFirst = _stamp.Clock is null;
        _stamp.Clock = (hour * 3600) + (minute * 60) + second;
        return isFirst && hour <= 25 && minute < 60 && second <= 60;
    }

    private bool AddPart(int value)
    {
        _parts = _count switch
        {
            0 => (value, 0, 0),
            1 => (_parts.First, value, 0),
            _ => _parts with { Third = value },
        };
        return ++_count <= 3;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadOffset()
    {
        var sign = _text[_at++] == '+' ? 1 : -1;
        var hours = Digits(out var length);
        var minutes = 0;
        if (length == 4)
        {
            (hours, minutes) = Math.DivRem(hours, 100);
        }
        else if (Next == ':')
        {
            _at++;
            minutes = Digits(out _);
        }

        _stamp.Offset = sign * ((hours * 3600) + (minutes * 60));
        return length is 1 or 2 or 4 && hours <= 14 && minutes < 60;
    }

    private bool ReadWord()
    {
        if (Next == 'Z' && _at == _text.Length - 1)
        {
            (_stamp.Offset, _at) = (0, _text.Length);
            return _stamp.Clock is not null;
        }

        Span<char> letters = stackalloc char[12];
        var length = 0;
        for (; char.IsLetter(Next) && length < letters.Length; _at++)
        {
            letters[length++] = char.ToLowerInvariant(Next);
        }

        ReadOnlySpan<char> word = letters[..length];
        if (_stamp.Clock is { } clock && word is "am" or "pm" or "a" or "p")
        {
            _stamp.Clock = (clock % 43_200) + (word[0] == 'p' ? 43_200 : 0);
            return clock < 13 * 3600;
        }

        if (_stamp.Clock is not null && CalendarWords.Offset(word) is { } offset)
        {
            _stamp.Offset = offset;
            return true;
        }

        if (_stamp.Clock is not null && Next == '/'
            && word is "europe" or "america" or "australia" or "asia" or "pacific" or "africa" or "atlantic")
        {
            // The table's reader takes the zone from its first row.
            _at = _text.Length;
            return true;
        }

        if (_count < 2 && CalendarWords.Month(word) is > 0 and var month)
        {
            // "Mar" is also a Tuesday in French and Spanish, which shows when the real month follows.
            (_parts, _count) = _namedMonth == 1 ? (default, 0) : (_parts, _count);
            _namedMonth = _count + 1;
            return AddPart(month);
        }

        if (_count == 2 && _namedMonth == 1 && CalendarWords.Month(word) is > 0 and var real)
        {
            (_parts, _namedMonth) = ((_parts.Second, real, 0), 2);
            return true;
        }

        return CalendarWords.IsFiller(word);
    }
}
