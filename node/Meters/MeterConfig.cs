using System.Globalization;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Exchange.Node.Configuration;
using Exchange.Node.OpenAdr;
using Exchange.Rules;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Meters;

/// <summary>Reads a <c>site</c> that names an MQTT broker.</summary>
internal static class MeterConfig
{
    public const string PasswordVariable = "EXCHANGE_MQTT_PASSWORD";

    private static readonly (string Name, decimal Scale)[] s_energies = [("Wh", 1), ("kWh", 1000), ("Wmin", 1m / 60)];
    private static readonly (string Name, decimal Scale)[] s_powers = [("W", 1), ("kW", 1000)];

    /// <summary>Reads a node's file, or one that holds only its <c>site</c>.</summary>
    public static MeterSettings Load(string file)
    {
        var root = ConfigSection.Open(file);
        var site = root.Section("site") ?? root;
        return site.Keys.Any(key => key is "rpc" or "url")
            ? throw new BadInputException("The file names no MQTT meter.", "Give it a 'site' with a 'broker'.", file)
            : Read(site);
    }

    public static MeterSettings Read(ConfigSection site)
    {
        site.Allow(
            "broker", "username", "password_file", "ca_file", "key", "import", "export", "power", "stale", "max_kw",
            "setpoints", "availability", "openadr");
        var settings = new MeterSettings(ReadBroker(site), ReadSources(site));
        var events = site.Section("openadr");
        return settings with
        {
            Stale = Duration(site, "stale") ?? settings.Stale,
            MaxWatts = (1000 * site.Value("max_kw", "a number from 0.1 to 1000000", Kilowatts)) ?? settings.MaxWatts,
            SetPoints = ReadSetPoints(site.Section("setpoints")),
            Availability = site.Text("availability") is { } topic ? Outgoing(site, "availability", topic) : null,
            OpenAdr = events is null ? null : ReadEvents(events),
            PollEvery = (events is null ? null : Duration(events, "every")) ?? settings.PollEvery,
        };
    }

    private static Broker ReadBroker(ConfigSection site)
    {
        // The text is never quoted, since people put passwords in such addresses.
        var text = site.Required("broker", "mqtt://127.0.0.1:1883");
        if (text.Contains('@'))
        {
            throw site.Fault("broker", "The address holds a login.", "Use 'username' and 'password_file'.");
        }

        if (!Uri.TryCreate(text.Contains("://") ? text : $"mqtt://{text}", UriKind.Absolute, out var url)
            || url is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, PathAndQuery: "/" })
        {
            throw site.Fault("broker", "That is no broker's address.", "Write mqtt://host:1883 or mqtts://host:8883.");
        }

        var username = site.Text("username");
        if (username is null && site.Text("password_file") is not null)
        {
            throw site.Fault("password_file", "A password needs a 'username'.");
        }

        return new Broker(url)
        {
            Username = username,
            Password = username is null ? null : Secret(site, "password_file", PasswordVariable),
            Authorities = ReadAuthorities(site, url),
        };
    }

    private static X509Certificate2Collection? ReadAuthorities(ConfigSection site, Uri url)
    {
        if (ExistingFile(site, "ca_file") is not { } file)
        {
            return null;
        }

        if (url.Scheme != "mqtts")
        {
            throw site.Fault("ca_file", "Only TLS needs this.", "Begin 'broker' with mqtts://.");
        }

        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(file);
            return authorities.Count > 0 ? authorities : throw new CryptographicException();
        }
        catch (CryptographicException)
        {
            throw site.Fault("ca_file", $"{file} holds no certificate in PEM form.");
        }
    }

    private static Source[] ReadSources(ConfigSection site)
    {
        Source[] sources = [.. Enum.GetValues<Quantity>().Select(each => ReadSource(site, each)).OfType<Source>()];
        return sources switch
        {
            [] => throw site.Fault(
                "broker", "The site has no meter.", "Add 'import' and 'export' for counters, or else 'power'."),
            [_, .., { Quantity: Quantity.Power }] => throw site.Fault(
                "power", "Power beside a counter would count the energy twice.", "Keep the counters alone."),
            [var a, var b] when (a.Topic, $"{a.Path}") == (b.Topic, $"{b.Path}") => throw site.Fault(
                "export", "'import' and 'export' name the same number.", "Give each its own topic or path."),
            _ => sources,
        };
    }

    private static Source? ReadSource(ConfigSection site, Quantity quantity)
    {
        if (site.Section(quantity.ToString().ToLowerInvariant()) is not { } source)
        {
            return null;
        }

        var units = quantity == Quantity.Power ? s_powers : s_energies;
        source.Allow(quantity == Quantity.Power ? ["topic", "path", "unit", "invert"] : ["topic", "path", "unit"]);
        var topic = source.Required("topic", "shellypro3em/status/emdata:0");
        var levels = topic.Split('/');
        if (levels.Any(level => level.Length > 1 && level.AsSpan().ContainsAny('+', '#'))
            || levels.SkipLast(1).Contains("#"))
        {
            throw source.Fault("topic", "A wildcard stands alone between slashes, and '#' only at the end.");
        }

        // There is no default, since a wrong one would be off by a factor of a thousand.
        source.Required("unit", units[0].Name);
        var scale = source.Value(
            "unit",
            $"one of: {string.Join(", ", units.Select(unit => unit.Name))}",
            text => units.Where(unit => unit.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
                .Select(unit => (decimal?)unit.Scale).FirstOrDefault())!.Value;
        var path = source.Value("path", "names between dots, such as params.emdata:0.total_act", PayloadPath.Parse);
        var invert = source.Value("invert", "true or false", ConfigSection.Flag) ?? false;
        return new Source(quantity, topic, path ?? PayloadPath.Whole, invert ? -scale : scale);
    }

    private static (string, PayloadTemplate)[] ReadSetPoints(ConfigSection? topics) => topics is null ? [] :
    [
        .. topics.Keys.Select(topic => (
            Outgoing(topics, topic, topic),
            topics.IsSection(topic)
                ? throw topics.Fault(topic, "YAML takes these braces for a map.", "Put the payload in quotes.")
                : topics.Value(topic, $"json, or text with any of {PayloadTemplate.Fields}", PayloadTemplate.Parse)!)),
    ];

    private static AdrEventSource ReadEvents(ConfigSection events)
    {
        events.Allow("source", "program", "client_id", "secret_file", "token_url", "every");
        var source = events.Required("source", "https://vtn.example/openadr3/3.1.0");
        var secret = Secret(events, "secret_file", AdrEventSource.SecretVariable);
        var place = source.Contains("://") ? source : ExistingFile(events, "source")!;
        var (program, client, tokenUrl) = (events.Text("program"), events.Text("client_id"), events.Text("token_url"));
        try
        {
            return new AdrEventSource(place, program, client, secret, tokenUrl);
        }
        catch (BadInputException error)
        {
            throw events.Fault("source", error.Cause, error.Remedy);
        }
    }

    private static string Outgoing(ConfigSection section, string key, string topic) =>
        topic.Length == 0 || topic.AsSpan().ContainsAny('+', '#')
            ? throw section.Fault(key, "A topic to publish on needs a name with no '+' or '#'.")
            : topic;

    private static string? Secret(ConfigSection section, string key, string variable) =>
        ExistingFile(section, key) is { } file
            ? File.ReadLines(file).FirstOrDefault()
            : Environment.GetEnvironmentVariable(variable);

    private static string? ExistingFile(ConfigSection section, string key) => section.Text(key) switch
    {
        null => null,
        var text when File.Exists(section.PathFrom(text)) => section.PathFrom(text),
        _ => throw section.Fault(key, $"The file of '{key}' does not exist.", "Paths start at this file's folder."),
    };

    private static TimeSpan? Duration(ConfigSection section, string key) =>
        section.Value<TimeSpan?>(key, "a time from 1s to 1d, such as 90s or 5m", text =>
        {
            try
            {
                var seconds = Amounts.ParseSeconds(text, key);
                return seconds is >= 1 and <= 86_400 ? TimeSpan.FromSeconds(seconds) : null;
            }
            catch (BadInputException)
            {
                return null;
            }
        });

    private static decimal? Kilowatts(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var kilowatts)
        && kilowatts is >= 0.1m and <= 1_000_000
            ? kilowatts
            : null;
}
