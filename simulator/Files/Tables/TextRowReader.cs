using System.Runtime.CompilerServices;
using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>
/// Reads delimited text. Unlike a strict CSV parser it takes any line ending, padding around quotes, a quote in the
/// middle of a cell and Excel's <c>="007"</c>. A space as separator stands for any run of spaces.
/// </summary>
internal sealed class TextRowReader(TextReader text, char separator, string path, int firstLine = 1) : RowReader
{
    private const int End = -1;

    private readonly char[] _input = new char[16 * 1024];
    private char[] _cells = new char[1024];
    private int[] _ends = new int[64];
    private int _position;
    private int _available;
    private int _length;
    private int _nextLine = firstLine;

    /// <summary>
    /// Whether text follows a closing quote in this row, as it does if the separator is the wrong one.
    /// </summary>
    public bool IsRagged { get; private set; }

    public override void Dispose() => text.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override ReadOnlySpan<char> Cell(int column)
    {
        var cell = _cells.AsSpan(_ends[column], _ends[column + 1] - _ends[column]);
        return cell.IsEmpty || (cell[0] is > '\'' and < '\x7F' && cell[^1] is > ' ' and < '\x7F') ? cell : Clean(cell);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Advance()
    {
        (Line, Width, _length, IsRagged) = (_nextLine, 0, 0, false);
        if (Peek() == End)
        {
            return false;
        }

        for (var letter = Next(); letter is not (End or '\n' or '\r') || !EndLine(letter); letter = Next())
        {
            if (letter == separator)
            {
                if (separator != ' ' || _length > _ends[Width])
                {
                    EndCell();
                }
            }
            else if (letter == '"' && _cells.AsSpan(_ends[Width].._length).Trim() is "" or "=")
            {
                _length = _ends[Width];
                ReadQuotation();
                IsRagged |= Peek() > ' ' && Peek() != separator;
            }
            else
            {
                Append((char)letter);
            }
        }

        EndCell();
        return true;
    }

    private static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell) =>
        CsvWriter.Unguard(cell.Trim("\uFEFF\u200B\0\x1A").Trim());

    private bool EndLine(int letter)
    {
        if (letter == '\r' && Peek() == '\n')
        {
            _position++;
        }

        _nextLine++;
        return true;
    }

    private void ReadQuotation()
    {
        for (var letter = Next(); letter != '"' || Peek() == '"'; letter = Next())
        {
            if (letter == End)
            {
                throw new BadInputException("A quotation mark is never closed.", "Close or remove it.", path, Line);
            }

            _position += letter == '"' ? 1 : 0;
            _nextLine += letter == '\n' ? 1 : 0;
            Append((char)letter);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Peek() => _position < _available || Refill() ? _input[_position] : End;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Next() => _position < _available || Refill() ? _input[_position++] : End;

    private bool Refill()
    {
        (_position, _available) = (0, text.Read(_input));
        return _available > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(char letter)
    {
        if (_length == _cells.Length)
        {
            Grow(ref _cells, FileLimits.RowCharacters, "characters");
        }

        _cells[_length++] = letter;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndCell()
    {
        if (++Width == _ends.Length)
        {
            Grow(ref _ends, FileLimits.Columns, "columns");
        }

        _ends[Width] = _length;
    }

    private void Grow<T>(ref T[] buffer, int limit, string what)
    {
        if (buffer.Length > limit)
        {
            throw new BadInputException(
                $"The row has more than the limit of {limit:N0} {what}.",
                "Check the file's line endings and quotation marks.",
                path,
                Line);
        }

        Array.Resize(ref buffer, Math.Min(buffer.Length * 2, limit + 1));
    }
}
