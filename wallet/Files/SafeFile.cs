using System.Text.Json;
using Exchange.Rules;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Files;

/// <summary>Writes files so that a crash or a full disk leaves the old content or the new, never a part.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SafeFile
{
    private static readonly JsonSerializerOptions s_strict = new(Output.JsonStyle)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static void Replace(string path, Action<Stream> write) => Write(path, write, secret: false);

    public static Task ReplaceAsync(string path, Func<Stream, Task> write) => WriteAsync(path, write, secret: false);

    /// <summary>Writes a file that only its owner can read.</summary>
    /// <exception cref="IOException">The file exists.</exception>
    public static void CreateSecret(string path, Action<Stream> write) => Write(path, write, secret: true);

    public static void WriteJson<T>(string path, T document) => Replace(path, stream =>
    {
        JsonSerializer.Serialize(stream, document, Output.JsonStyle);
        stream.WriteByte((byte)'\n');
    });

    /// <summary>Reads a document whose field <c>format</c> must hold <paramref name="format"/>.</summary>
    /// <exception cref="BadInputException">It is damaged, or from another version.</exception>
    public static T ReadJson<T>(string path, int format)
    {
        try
        {
            using var stream = File.OpenRead(path);
            using var document = JsonDocument.Parse(stream);
            var root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("format", out var found))
            {
                throw new JsonException();
            }

            return found.GetRawText() == $"{format}"
                ? root.Deserialize<T>(s_strict)!
                : throw new BadInputException(
                    $"The file has format {found.GetRawText()}, and this version of Exchange reads format {format}.",
                    "Use the version that wrote it.",
                    path);
        }
        catch (JsonException error)
        {
            var (where, line) = error.Path is { Length: > 2 } field
                ? ($" at {field[2..]}", null)
                : ("", error.Path is null ? (int?)error.LineNumber + 1 : null);
            throw new BadInputException($"The file is damaged{where}.", "Restore it from a backup.", path, line);
        }
    }

    // Nothing here waits, so the task is complete when it is returned.
    private static void Write(string path, Action<Stream> write, bool secret) => WriteAsync(
        path,
        stream =>
        {
            write(stream);
            return Task.CompletedTask;
        },
        secret).GetAwaiter().GetResult();

    private static async Task WriteAsync(string path, Func<Stream, Task> write, bool secret)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (secret && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            Directory.CreateDirectory(folder, options.UnixCreateMode.Value | UnixFileMode.UserExecute);
        }

        Directory.CreateDirectory(folder);
        var draft = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(draft, options))
            {
                await write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: !secret);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
