using System.Text;
using System.Text.Unicode;
using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>Reads the text of a YAML file, whatever its encoding.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class YamlFile
{
    private const int WesternCodePage = 1252;

    /// <summary>Adds to <paramref name="warnings"/> where the encoding had to be assumed.</summary>
    public static string ReadText(string path, ICollection<string> warnings)
    {
        var origin = new Origin(path);
        var text = Decode(path, CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!, warnings);
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw origin.Error("This is not a text file.", "A scenario is YAML; 'exchange init' writes one.")
            : text;
    }

    /// <summary>Reads any Unicode encoding, and takes other text to be in <paramref name="fallback"/>.</summary>
    internal static string Decode(string path, Encoding fallback, ICollection<string> warnings)
    {
        // The table of the YAML 1.2 specification: a byte order mark, or else the zeros round a first ASCII letter.
        var bytes = ReadBytes(path);
        var encoding = bytes switch
        {
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, _, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => Encoding.UTF32,
            [0xFE, 0xFF, ..] or [0, _, ..] => Encoding.BigEndianUnicode,
            [0xFF, 0xFE, ..] or [_, 0, ..] => Encoding.Unicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : fallback,
        };
        if (encoding == fallback)
        {
            var name = fallback.CodePage == WesternCodePage ? "Windows-1252" : "Latin-1";
            warnings.Add($"{path} is not UTF-8 and was read as {name}. If names look wrong, save it as UTF-8.");
        }
        else if (encoding == Encoding.UTF8 && !Utf8.IsValid(bytes))
        {
            warnings.Add($"{path} is marked as UTF-8, but some letters are not. If names look wrong, retype them.");
        }

        return encoding.GetString(bytes).TrimStart('\uFEFF');
    }

    internal static BadInputException TooLarge(Origin origin) => origin.Error(
        $"The YAML is larger than the limit of {ScenarioLimits.FileBytes >> 20} MiB.",
        "Put long series in files of their own.");

    private static ReadOnlySpan<byte> ReadBytes(string path)
    {
        try
        {
            // A pipe has no length, so the limit is found by reading past it.
            using var stream = File.OpenRead(path);
            var buffer = GC.AllocateUninitializedArray<byte>(ScenarioLimits.FileBytes + 1);
            var length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            return length < buffer.Length ? buffer.AsSpan(0, length) : throw TooLarge(new Origin(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"The file cannot be read. {error.Message}", file: path);
        }
    }
}
