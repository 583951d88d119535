using System.Buffers;

namespace Exchange.Bindings;

/// <summary>Bytes as Ethereum writes them: hexadecimal digits after <c>0x</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Hex
{
    public static string Encode(ReadOnlySpan<byte> bytes) => "0x" + Convert.ToHexStringLower(bytes);

    /// <exception cref="FormatException">The text is not whole bytes in hexadecimal.</exception>
    public static byte[] Decode(ReadOnlySpan<char> text) => Convert.FromHexString(Digits(text));

    /// <summary>Succeeds only if the text fills <paramref name="bytes"/> exactly. The prefix is optional.</summary>
    public static bool TryDecode(ReadOnlySpan<char> text, Span<byte> bytes)
    {
        var digits = Digits(text);
        return digits.Length == 2 * bytes.Length
            && Convert.FromHexString(digits, bytes, out _, out _) == OperationStatus.Done;
    }

    /// <summary>The text without its prefix.</summary>
    public static ReadOnlySpan<char> Digits(ReadOnlySpan<char> text) =>
        text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? text[2..] : text;
}
