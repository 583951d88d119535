using System.Text.Json;

namespace Exchange.Bindings;

/// <summary>Takes a string out of a JSON-RPC answer without holding it in memory. It may be a whole chain.</summary>
internal static class LongResult
{
    private const int Chunk = 64 * 1024;

    /// <returns>Null once the result is copied. If it is no string, the start of the answer.</returns>
    public static async Task<byte[]?> CopyAsync(Stream answer, Stream target, CancellationToken cancellation)
    {
        var buffer = new byte[Chunk];
        var count = await answer.ReadAtLeastAsync(buffer, Chunk, throwOnEndOfStream: false, cancellation);
        if (FirstCharacter(buffer.AsSpan(0, count)) is not { } from)
        {
            return buffer[..count];
        }

        target.WriteByte((byte)'"');
        for (var escaped = false; count > 0; (from, count) = (0, await answer.ReadAsync(buffer, cancellation)))
        {
            var end = from;
            while (end < count && (escaped || buffer[end] != '"'))
            {
                escaped = buffer[end++] == '\\' && !escaped;
            }

            await target.WriteAsync(buffer.AsMemory(from..end), cancellation);
            if (end < count)
            {
                target.WriteByte((byte)'"');
                return null;
            }
        }

        throw new HttpIOException(HttpRequestError.ResponseEnded, "Its answer breaks off.");
    }

    private static int? FirstCharacter(ReadOnlySpan<byte> start)
    {
        var reader = new Utf8JsonReader(start, isFinalBlock: false, default);
        try
        {
            while (reader.Read())
            {
                if (reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 }
                    && reader.ValueTextEquals("result"u8))
                {
                    var value = start[(int)reader.BytesConsumed..].TrimStart(" \t\r\n"u8);
                    return value is [(byte)'"', ..] ? start.Length - value.Length + 1 : null;
                }
            }
        }
        catch (JsonException)
        {
            // The caller parses it again, and says what is wrong.
        }

        return null;
    }
}
