using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using Nethereum.JsonRpc.Client;
using Nethereum.JsonRpc.Client.RpcMessages;

namespace Exchange.Bindings;

/// <summary>
/// The JSON-RPC client under Nethereum. It repeats a request through an outage, so each must be safe to repeat, and
/// it throws the exceptions of this library in place of Nethereum's.
/// </summary>
internal sealed class RetryingClient(Uri url, TimeSpan patience) : ClientBase, IDisposable
{
    // In milliseconds.
    private const int ShortestPause = 20;
    private const int LongestPause = 1000;

    private static readonly AsyncLocal<CancellationToken> s_cancellation = new();

    private static readonly JsonSerializerOptions s_json = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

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

    /// <summary>Nethereum's methods take no token, so this client finds it in the async context.</summary>
    public static async Task<T> WithCancellationAsync<T>(Func<Task<T>> request, CancellationToken cancellation)
    {
        s_cancellation.Value = cancellation;
        return await request();
    }

    public override async Task<RpcResponseMessage> SendAsync(RpcRequestMessage request, string? route = null)
    {
        var (body, cancellation) = (Body(request.Method, request.RawParameters), s_cancellation.Value);
        var started = Stopwatch.GetTimestamp();
        for (var pause = ShortestPause; ; pause = Math.Min(2 * pause, LongestPause))
        {
            try
            {
                return new(request.Id) { ResultSystemTextJson = Unwrap(await PostAsync(body, cancellation)) };
            }
            catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Stopwatch.GetElapsedTime(started) >= patience)
                {
                    throw NoAnswer(error);
                }
            }

            await Task.Delay(pause, cancellation);
        }
    }

    public override T DecodeResult<T>(RpcResponseMessage response)
    {
        try
        {
            return response.ResultSystemTextJson.Deserialize<T>(s_json)!;
        }
        catch (Exception error) when (error is JsonException or FormatException)
        {
            throw NotAChain();
        }
    }

    /// <summary>Asks once, and copies a result that is a JSON string, quotes included, as it arrives.</summary>
    public async Task CopyStringAsync(string method, Stream target, CancellationToken cancellation)
    {
        // The client's own time limit ends with the headers.
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(_http.Timeout);
        try
        {
            using var request = Post(Body(method, null));
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            await using var answer = await response.Content.ReadAsStreamAsync(limit.Token);
            if (await LongResult.CopyAsync(answer, target, limit.Token) is { } other)
            {
                Unwrap(Parse(other, response.StatusCode));
                throw NotAChain();
            }
        }
        catch (Exception error) when (error is HttpRequestException or HttpIOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw NoAnswer(error);
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>A batch goes as single requests, so that each is retried by itself.</summary>
    protected override Task<RpcResponseMessage[]> SendAsync(RpcRequestMessage[] requests) =>
        Task.WhenAll(requests.Select(request => SendAsync(request)));

    /// <summary>The address without its path, in which providers put access keys.</summary>
    private string Server => $"{url.Scheme}://{url.Authority}";

    private static byte[] Body(string method, object? parameters) => JsonSerializer.SerializeToUtf8Bytes(
        new { jsonrpc = "2.0", id = 1, method, @params = parameters ?? Array.Empty<object>() }, s_json);

    private HttpRequestMessage Post(byte[] body) => new(HttpMethod.Post, url)
    {
        Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
    };

    private ChainUnreachableException NoAnswer(Exception cause) =>
        new($"The chain at {Server} does not answer: {cause.Message}", cause);

    private ChainUnreachableException NotAChain() =>
        new($"{Server} does not answer as a chain does. Check the address.");

    private async Task<JsonElement> PostAsync(byte[] body, CancellationToken cancellation)
    {
        using var request = Post(body);
        using var response = await _http.SendAsync(request, cancellation);
        if (response.StatusCode is HttpStatusCode.TooManyRequests or >= HttpStatusCode.BadGateway)
        {
            response.EnsureSuccessStatusCode();
        }

        return Parse(await response.Content.ReadAsByteArrayAsync(cancellation), response.StatusCode);
    }

    private JsonElement Parse(byte[] answer, HttpStatusCode status)
    {
        try
        {
            return JsonElement.Parse(answer);
        }
        catch (JsonException error)
        {
            throw new ChainUnreachableException(
                $"{Server} does not answer as a chain does (HTTP {(int)status}). Check the address.", error);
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
            : throw NotAChain();
    }

    private static JsonElement? Member(JsonElement? parent, string name) =>
        parent is { ValueKind: JsonValueKind.Object } found
        && found.TryGetProperty(name, out var member)
        && member.ValueKind != JsonValueKind.Null
            ? member
            : null;
}
