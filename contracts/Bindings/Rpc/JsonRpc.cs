using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;

namespace Exchange.Bindings;

/// <summary>JSON-RPC over HTTP. It repeats a request through an outage, so each must be safe to repeat.</summary>
internal sealed class JsonRpc(Uri url, TimeSpan patience) : IDisposable
{
    // In milliseconds.
    private const int ShortestPause = 20;
    private const int LongestPause = 1000;

    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        UseProxy = !url.IsLoopback,
        ConnectTimeout = TimeSpan.FromSeconds(10),
        AutomaticDecompression = DecompressionMethods.All,
        MaxConnectionsPerServer = 16,
    })
    {
        Timeout = TimeSpan.FromMinutes(2),
    };

    public async Task<JsonElement> RequestAsync(string method, object?[] parameters, CancellationToken cancellation)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(new { jsonrpc = "2.0", id = 1, method, @params = parameters });
        var started = Stopwatch.GetTimestamp();
        for (var pause = ShortestPause; ; pause = Math.Min(2 * pause, LongestPause))
        {
            try
            {
                return Unwrap(await PostAsync(body, cancellation));
            }
            catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Stopwatch.GetElapsedTime(started) >= patience)
                {
                    throw new ChainUnreachableException(
                        $"The chain at {Server} does not answer: {error.Message}", error);
                }
            }

            await Task.Delay(pause, cancellation);
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>The address without its path, in which providers put access keys.</summary>
    private string Server => $"{url.Scheme}://{url.Authority}";

    private async Task<JsonElement> PostAsync(byte[] body, CancellationToken cancellation)
    {
        using var content = new ByteArrayContent(body);
        content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        using var response = await _http.PostAsync(url, content, cancellation);
        if (response.StatusCode is HttpStatusCode.TooManyRequests or >= HttpStatusCode.BadGateway)
        {
            response.EnsureSuccessStatusCode();
        }

        try
        {
            return JsonElement.Parse(await response.Content.ReadAsByteArrayAsync(cancellation));
        }
        catch (JsonException error)
        {
            throw new ChainUnreachableException(
                $"{Server} does not answer as a chain does (HTTP {(int)response.StatusCode}). Check the address.",
                error);
        }
    }

    private JsonElement Unwrap(JsonElement answer)
    {
        if (Member(answer, "error") is { } error)
        {
            var reason = (Member(error, "message") ?? error).ToString();

            // Anvil and Geth put a revert's bytes in "data"; Hardhat puts them one level deeper.
            var data = Member(error, "data");
            data = Member(data, "data") ?? data;
            var bytes = data?.ValueKind == JsonValueKind.String ? Hex.Digits(data?.GetString()) : [];
            var revert = new byte[bytes.Length / 2];
            var reverted = reason.Contains("revert", StringComparison.OrdinalIgnoreCase);
            throw Hex.TryDecode(bytes, revert) && (reverted || revert.Length > 0)
                ? Reverts.Decode(revert)
                : new ChainRefusedException(reason);
        }

        return answer.ValueKind == JsonValueKind.Object && answer.TryGetProperty("result", out var result)
            ? result
            : throw new ChainUnreachableException($"{Server} does not answer as a chain does. Check the address.");
    }

    private static JsonElement? Member(JsonElement? parent, string name) =>
        parent is { ValueKind: JsonValueKind.Object } found
        && found.TryGetProperty(name, out var member)
        && member.ValueKind != JsonValueKind.Null
            ? member
            : null;
}
