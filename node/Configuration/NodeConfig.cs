using System.Net;
using Exchange.Bindings;
using Exchange.Node.Meters;
using Exchange.Node.Sites;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;
using Microsoft.Extensions.Logging;
using static Exchange.Node.Configuration.ConfigSection;

namespace Exchange.Node.Configuration;

/// <summary>The file that <c>exchange node start</c> reads.</summary>
/// <param name="Rpc">The chain's JSON-RPC address.</param>
/// <param name="Archive">Where a devnet keeps the logs that its chain has dropped.</param>
/// <param name="Exchange">The exchange contract.</param>
/// <param name="Options">All the rest, with the key decrypted.</param>
/// <param name="LogLevel">The least severe event that is logged.</param>
/// <param name="Telemetry">An OpenTelemetry collector, if there is one.</param>
internal sealed record NodeConfig(
    Uri Rpc, LogArchive? Archive, Address Exchange, NodeOptions Options, LogLevel LogLevel, Uri? Telemetry)
{
    private const int Format = 1;

    /// <summary>A site behind MQTT, and its meter's key. It needs the market, so the options lack it.</summary>
    public (MeterSettings Settings, Key Key)? Meter { get; private init; }

    /// <exception cref="BadInputException">The file, or the key that it names, cannot be used.</exception>
    public static NodeConfig Load(string file)
    {
        var root = ConfigSection.Open(file);
        if (root.Value("format", "a number", Whole) is { } format and not Format)
        {
            throw root.Fault("format", $"The file has format {format}, and this release reads format {Format}.");
        }

        root.Allow(
            "format", "rpc", "exchange", "key", "database", "listen", "url", "tls", "site", "strategy", "clock",
            "keep_slots", "confirmations", "estimate_gas", "archive", "log", "telemetry", "tender", "quote", "lots",
            "hedge");
        root.Required("rpc", "http://127.0.0.1:8545");
        root.Required("exchange", "0x…");
        var rpc = root.Value("rpc", "an address such as http://127.0.0.1:8545", Web)!;
        var exchange =
            root.Value("exchange", "0x and 40 hexadecimal digits, exactly as published", ContractAddress)!.Value;
        var level = root.Value("log", "debug, information, warning or error", Level) ?? LogLevel.Information;
        var telemetry = root.Value("telemetry", "an address such as http://127.0.0.1:4318", Web);
        var archive = root.Text("archive") is { } logs ? new LogArchive(root.PathFrom(logs)) : null;
        var site = root.Section("site");
        var meter = site is not null && IsMqtt(site) ? MeterConfig.Read(site) : null;
        return new NodeConfig(rpc, archive, exchange, ReadOptions(root), level, telemetry)
        {
            Meter = meter is null ? null : (meter, Unlock(site!, ".exchange/keys/meter.json")),
        };
    }

    private static bool IsMqtt(ConfigSection site) => site.Text("url") is null && site.Text("token") is null;

    private static Key Unlock(ConfigSection section, string example)
    {
        var file = section.PathFrom(section.Required("key", example));
        return File.Exists(file)
            ? Keystore.Read(file).Unlock(() => Passwords.Ask(Path.GetFileNameWithoutExtension(file)))
            : throw section.Fault("key", $"There is no file {file}.", "Make a key with `exchange wallet new`.");
    }

    private static NodeOptions ReadOptions(ConfigSection root)
    {
        var (listen, url, tls) = ReadNetwork(root);
        var (site, strategy) = (ReadSite(root.Section("site")), StrategyConfig.Read(root));
        var clock = root.Value("clock", "own or driven", Word<NodeClock>) ?? NodeClock.Own;
        var keep = root.Value(
            "keep_slots", "a number of slots, at least 16", text => Whole(text) is >= 16 and var n ? n : (int?)null);
        var sending = new SenderOptions
        {
            Confirmations = root.Value("confirmations", "a number of blocks", Whole) ?? 0,
            EstimateGas = root.Value("estimate_gas", "true or false", Flag) ?? true,
        };
        var dealing = DealingConfig.Read(root, clock);
        var database = root.PathFrom(root.Text("database") ?? "node.db");
        if (Directory.Exists(database) || File.Exists(Path.GetDirectoryName(database)))
        {
            throw root.Fault("database", $"{database} cannot be a file.", "Name one, such as node.db.");
        }

        return new NodeOptions(Unlock(root, ".exchange/keys/default.json"), database)
        {
            Listen = listen,
            Url = url,
            Tls = tls,
            Durable = clock == NodeClock.Own,
            Clock = clock,
            Sending = sending,
            Site = site,
            Strategy = strategy,
            Dealing = dealing,
            KeepSlots = keep ?? NodeOptions.DefaultKeepSlots,
        };
    }

    private static (IPEndPoint Listen, Uri? Url, bool Tls) ReadNetwork(ConfigSection root)
    {
        var listen = root.Value("listen", "an IP address and a port, such as 127.0.0.1:7400", Endpoint)
            ?? new IPEndPoint(IPAddress.Loopback, 0);
        var url = root.Value("url", "an address such as https://home.example:7400", Web);
        var isLocal = IPAddress.IsLoopback(listen.Address) && url is null or { IsLoopback: true };
        var tls = root.Value("tls", "true or false", Flag) ?? (!isLocal || (url is not null && Channels.IsTls(url)));
        if (!tls && !isLocal)
        {
            throw root.Fault(
                "tls", "A node that other hosts can reach must use TLS.", "Remove this line; it needs no set-up.");
        }

        if (url is null && (listen.Address.Equals(IPAddress.Any) || listen.Address.Equals(IPAddress.IPv6Any)))
        {
            throw root.Fault("listen", "Peers cannot dial that address.", "Add 'url' with one that they can.");
        }

        if (url is not null && (Channels.IsTls(url) != tls || listen.Port == 0))
        {
            var remedy = $"Give 'listen' a port, and begin 'url' with {(tls ? "https" : "http")}://.";
            throw root.Fault("url", "That address would not reach this node.", remedy);
        }

        return (listen, url, tls);
    }

    private static Func<int, ISite>? ReadSite(ConfigSection? site)
    {
        if (site is null || IsMqtt(site))
        {
            return null;
        }

        site.Allow("url", "token");
        site.Required("url", "http://127.0.0.1:7500");
        var url = site.Value("url", "an address such as http://127.0.0.1:7500", Web)!;
        var token = site.Required("token", "a secret that the site knows too");
        return token.All(letter => letter is >= ' ' and <= '~')
            ? participant => new RemoteSite(url, token, participant)
            : throw site.Fault("token", "The token holds a letter that cannot be sent.", "Use ASCII only.");
    }

    private static LogLevel? Level(string text) => text.ToLowerInvariant() switch
    {
        "info" => LogLevel.Information,
        "warn" => LogLevel.Warning,
        _ => Word<LogLevel>(text),
    };

    private static Uri? Web(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;

    private static Address? ContractAddress(string text) => Address.TryParse(text, out var address) ? address : null;

    // A bare number would parse as an IP address.
    private static IPEndPoint? Endpoint(string text)
    {
        var numeric = text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        return text.Contains(':') && IPEndPoint.TryParse(numeric, out var endpoint) ? endpoint : null;
    }
}
