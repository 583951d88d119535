using Exchange.Node.OpenAdr;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>A site's <c>openadr</c>: where its events come from, and how often to read them.</summary>
internal sealed record OpenAdrConfig(AdrEventSource Source, TimeSpan Every)
{
    private static readonly Key<string> s_source = Key.Required(
        "source",
        BasicKind.Text.Select((text, setting) => text.Contains("://") ? text : NodeFile.ExistingFile.Read(setting)),
        "A file of events, or a VTN's base address such as https://vtn.example/openadr3/3.1.0.");

    private static readonly Key<string> s_program =
        Key.Optional("program", BasicKind.Text, "Keeps only the events with this programID.");

    private static readonly Key<string> s_client =
        Key.Optional("client_id", BasicKind.Text, "The client's name, for OAuth's client credentials.");

    private static readonly Key<string> s_secretFile = Key.Optional(
        "secret_file",
        NodeFile.ExistingFile,
        $"A file with the client's secret, or else a bearer token. Default: {AdrEventSource.SecretVariable}.");

    private static readonly Key<string> s_tokenUrl =
        Key.Optional("token_url", BasicKind.Text, "Where tokens are issued. Default: the VTN's auth/token.");

    private static readonly Key<TimeSpan> s_every =
        Key.Default("every", NodeFile.Interval, "1m", "How often the events are read.");

    public static Kind<OpenAdrConfig> Kind { get; } =
        BasicKind.Map([s_source, s_program, s_client, s_secretFile, s_tokenUrl, s_every], Read);

    private static OpenAdrConfig Read(Settings map)
    {
        var secret = NodeFile.Secret(map, s_secretFile, AdrEventSource.SecretVariable);
        try
        {
            return new OpenAdrConfig(
                new(map.Get(s_source), map.Find(s_program), map.Find(s_client), secret, map.Find(s_tokenUrl)),
                map.Get(s_every));
        }
        catch (BadInputException error)
        {
            throw map.Error(s_source, error.Cause, error.Remedy);
        }
    }
}
