using System.Text.Json;
using Exchange.Rules;

namespace Exchange.Node.OpenAdr;

/// <summary>Where OpenADR events come from: a file with one event or a list, or a VTN.</summary>
internal sealed class AdrEventSource
{
    public const string SecretVariable = "EXCHANGE_OPENADR_SECRET";

    /// <summary>The most that a file, or one answer of a VTN, may hold.</summary>
    public const int MostBytes = 8 * 1024 * 1024;

    private readonly string _name;
    private readonly string? _program;
    private readonly VtnClient? _vtn;

    /// <param name="source">A path, or a VTN's base address.</param>
    /// <param name="program">Keeps only the events with this <c>programID</c>.</param>
    /// <param name="clientId">For OAuth's client credentials.</param>
    /// <param name="secret">The client's secret; with no client, a bearer token.</param>
    /// <param name="tokenUrl">Where tokens are issued, if not at the VTN's <c>auth/token</c>.</param>
    /// <exception cref="BadInputException">These do not fit together.</exception>
    public AdrEventSource(string source, string? program, string? clientId, string? secret, string? tokenUrl)
    {
        _vtn = source.Contains("://") ? new VtnClient(source, clientId, secret, tokenUrl) : null;
        (_name, _program) = (_vtn?.ToString() ?? source, program);
    }

    /// <summary>All the events in a file.</summary>
    /// <exception cref="BadInputException">It is faulty.</exception>
    public static AdrSchedule Read(string file) => new(ReadFile(file).Select(json => AdrEventReader.Read(json, file)));

    /// <summary>Reads the events as they are now.</summary>
    /// <param name="warn">Hears of a VTN's faulty events, which must not hold up its others.</param>
    /// <param name="cancellation">Gives up.</param>
    /// <exception cref="BadInputException">The file is faulty.</exception>
    /// <exception cref="RefusedException">The VTN cannot be reached, or refuses.</exception>
    public async Task<AdrSchedule> ReadAsync(Action<string> warn, CancellationToken cancellation)
    {
        List<AdrEvent> events = [];
        foreach (var json in _vtn is null ? ReadFile(_name) : await _vtn.EventsAsync(_program, cancellation))
        {
            try
            {
                if (_program is null || AdrEventReader.Text(json, "programID") == _program)
                {
                    events.Add(AdrEventReader.Read(json, _name));
                }
            }
            catch (BadInputException error) when (_vtn is not null)
            {
                warn($"{error.Message} It is left out.");
            }
        }

        return new AdrSchedule(events);
    }

    /// <summary>Reads the events again and again until it is cancelled. A problem that lasts is told once.</summary>
    public async Task FollowAsync(
        TimeSpan every, Func<AdrSchedule, Task> use, Action<string> warn, CancellationToken cancellation)
    {
        List<string> told = [];
        while (!cancellation.IsCancellationRequested)
        {
            List<string> problems = [];
            try
            {
                await use(await ReadAsync(problems.Add, cancellation));
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                return;
            }
            catch (Exception error)
                when (error is RefusedException or BadInputException or IOException or UnauthorizedAccessException)
            {
                problems.Add($"{error.Message} What was known before stays in force.");
            }

            problems.Except(told).ToList().ForEach(warn);
            told = problems;
            await Task.Delay(every, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static List<JsonElement> ReadFile(string file)
    {
        if (new FileInfo(file) is not { Exists: true, Length: <= MostBytes })
        {
            throw new BadInputException(
                File.Exists(file) ? "The file is over 8 MiB." : "There is no such file.",
                "Name a JSON file of OpenADR 3 events, or a VTN's address.",
                file);
        }

        try
        {
            var options =
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using var document = JsonDocument.Parse(File.ReadAllText(file), options);
            var root = document.RootElement.Clone();
            return root.ValueKind == JsonValueKind.Array ? [.. root.EnumerateArray()] : [root];
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                "This is not valid JSON.", "OpenADR 2's XML is not read.", file, (int?)error.LineNumber + 1);
        }
    }
}
