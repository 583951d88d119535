using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Exchange.Rules;

namespace Exchange.Node.OpenAdr;

/// <summary>The server of an OpenADR 3 programme. Its messages never hold a secret or a token.</summary>
internal sealed class VtnClient
{
    /// <summary>The most that the standard lets a client ask for at once.</summary>
    private const int PageSize = 50;
    private const int MostEvents = 10_000;

    private readonly Uri _base;
    private readonly Uri _tokenUrl;
    private readonly string? _clientId;
    private readonly string? _secret;
    private string? _token;

    public VtnClient(string address, string? clientId, string? secret, string? tokenUrl)
    {
        if (clientId is not null && string.IsNullOrEmpty(secret))
        {
            throw new BadInputException("A client needs its secret.", $"Set {AdrEventSource.SecretVariable}.");
        }

        (_clientId, _secret) = (clientId, string.IsNullOrEmpty(secret) ? null : secret);
        _token = clientId is null ? _secret : null;
        var root = Parse(address).AbsoluteUri.TrimEnd('/');
        _base = new Uri(root.EndsWith("/events", StringComparison.Ordinal) ? root[..^"events".Length] : root + "/");
        _tokenUrl = tokenUrl is null ? new Uri(_base, "auth/token") : Parse(tokenUrl);
    }

    /// <exception cref="RefusedException">It cannot be reached, refuses, or answers with something else.</exception>
    public async Task<List<JsonElement>> EventsAsync(string? program, CancellationToken cancellation)
    {
        var filter = program is null ? "" : $"&programID={Uri.EscapeDataString(program)}";
        using var handler = new SocketsHttpHandler { UseProxy = !_base.IsLoopback, AllowAutoRedirect = false };
        using var http = new HttpClient(handler)
        {
            Timeout = TimeSpan.FromSeconds(30),
            MaxResponseContentBufferSize = AdrEventSource.MostBytes,
        };
        try
        {
            List<JsonElement> events = [];
            while (events.Count <= MostEvents)
            {
                var url = new Uri(_base, $"events?skip={events.Count}&limit={PageSize}{filter}");
                var page = await GetAsync(http, url, cancellation);
                events.AddRange(
                    page.ValueKind == JsonValueKind.Array ? page.EnumerateArray() : throw new JsonException());
                if (page.GetArrayLength() != PageSize)
                {
                    return events;
                }
            }

            throw new RefusedException($"The VTN {this} has over {MostEvents} events. Name a program.");
        }
        catch (Exception error) when (error is JsonException or FormatException)
        {
            throw new RefusedException($"{this} does not answer as an OpenADR 3 VTN does. Check its address.");
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new RefusedException($"Cannot read the VTN {this}: {error.Message.TrimEnd('.')}.", error);
        }
    }

    public override string ToString() => _base.AbsoluteUri.TrimEnd('/');

    private Uri Parse(string address)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "", Query: "" })
        {
            throw new BadInputException(
                "That is no VTN's address.", "Write it as https://vtn.example/openadr3, with no login or query.");
        }

        return _secret is null || url.Scheme == "https" || url.IsLoopback
            ? url
            : throw new BadInputException("The secret would cross the network in the clear.", "Use https.");
    }

    private async Task<JsonElement> GetAsync(HttpClient http, Uri url, CancellationToken cancellation)
    {
        for (var isFresh = false; ; _token = null)
        {
            if (_token is null && _clientId is not null)
            {
                (_token, isFresh) = (await SignInAsync(http, cancellation), true);
            }

            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            request.Headers.Authorization = _token is null ? null : new AuthenticationHeaderValue("Bearer", _token);
            using var response = await http.SendAsync(request, cancellation);

            // A token that has expired is replaced, once.
            if (isFresh || _clientId is null
                || response.StatusCode is not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden))
            {
                return await ReadAsync(response, "its events", cancellation);
            }
        }
    }

    private async Task<string> SignInAsync(HttpClient http, CancellationToken cancellation)
    {
        using var form = new FormUrlEncodedContent(
            [new("grant_type", "client_credentials"), new("client_id", _clientId), new("client_secret", _secret)]);
        using var response = await http.PostAsync(_tokenUrl, form, cancellation);
        var answer = await ReadAsync(response, $"a token for the client {_clientId}", cancellation);
        return AdrEventReader.Text(answer, "access_token") ?? throw new JsonException();
    }

    private async Task<JsonElement> ReadAsync(HttpResponseMessage response, string what, CancellationToken cancellation)
    {
        if (!response.IsSuccessStatusCode)
        {
            throw new RefusedException(
                $"The VTN {this} answered {(int)response.StatusCode} ({response.StatusCode}) when asked for {what}.");
        }

        return JsonElement.Parse(await response.Content.ReadAsStringAsync(cancellation));
    }
}
