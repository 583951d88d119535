using Exchange.Bindings;
using Exchange.Node.Meters;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Terminal;
using Microsoft.Extensions.Logging;
using NodaTime;
using Key = Exchange.Simulator.Scenarios.Key;
using SigningKey = Exchange.Wallet.Keys.Key;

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

    private static readonly Key<Uri> s_rpc =
        Key.Required("rpc", NetworkConfig.WebAddress("http://127.0.0.1:8545"), "The chain's JSON-RPC address.");

    private static readonly Key<Address> s_exchange = Key.Required(
        "exchange",
        BasicKind.Text.Select((text, setting) => Address.TryParse(text, out var address)
            ? address
            : throw setting.Expected("0x and 40 hexadecimal digits, exactly as published")),
        "The address of the exchange contract.");

    private static readonly Key<string> s_key =
        Key.Required("key", NodeFile.FullPath, "The owner's keystore, such as .exchange/keys/default.json.");

    private static readonly Key<string> s_database = Key.Default(
        "database",
        NodeFile.FullPath.Select((path, setting) => Directory.Exists(path) || File.Exists(Path.GetDirectoryName(path))
            ? throw setting.Error($"{path} cannot be a file.", "Name one, such as node.db.")
            : path),
        "node.db",
        "The node's database file.");

    private static readonly Key<SiteConfig> s_site = Key.Optional(
        "site", SiteConfig.Kind, "What stands behind the meter: an MQTT meter, or a Site service.");

    private static readonly Key<NodeClock> s_clock = Key.Default(
        "clock", BasicKind.Choice<NodeClock>(), "own", "With driven, the owner asks for each step.");

    private static readonly Key<int> s_keepSlots = Key.Default(
        "keep_slots", BasicKind.Whole(16, int.MaxValue), NodeOptions.DefaultKeepSlots, "How many past slots to keep.");

    private static readonly Key<int> s_confirmations = Key.Default(
        "confirmations", BasicKind.Whole(0, int.MaxValue), 0, "Blocks that must follow each transaction.");

    private static readonly Key<bool> s_estimateGas =
        Key.Default("estimate_gas", BasicKind.Flag, true, "False gives every call the most gas allowed.");

    private static readonly Key<string> s_archive = Key.Optional(
        "archive", NodeFile.FullPath, "To join a devnet: its chain.logs, which holds the logs that Anvil has dropped.");

    private static readonly Key<LogLevel> s_log = Key.Default(
        "log",
        BasicKind.Choice("trace", "debug", "information", "info", "warning", "warn", "error", "critical", "none")
            .Select(word => word switch
            {
                "info" => LogLevel.Information,
                "warn" => LogLevel.Warning,
                _ => Enum.Parse<LogLevel>(word, ignoreCase: true),
            }),
        "information",
        "The least severe event that is logged.");

    private static readonly Key<Uri> s_telemetry = Key.Optional(
        "telemetry",
        NetworkConfig.WebAddress("http://127.0.0.1:4318"),
        "An OpenTelemetry collector's OTLP/HTTP address.");

    private static readonly Key<int> s_format =
        Key.Default("format", BasicKind.Whole(Format, Format), Format, "The version of this file's format.");

    private static readonly Key[] s_keys =
    [
        s_rpc, s_exchange, s_key, s_database, .. NetworkConfig.Keys, s_site, StrategyKeys.Strategy,
        .. NodeTariff.Keys, .. DealingConfig.Keys, s_clock, s_keepSlots, s_confirmations, s_estimateGas, s_archive,
        s_log, s_telemetry, s_format,
    ];

    /// <summary>A site behind MQTT, and its meter's key. It needs the market, so it is not in the options.</summary>
    public (MeterSettings Settings, SigningKey Key)? Meter { get; private init; }

    /// <summary>What was assumed or ignored in reading, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>The JSON Schema of the file, made from the declarations that read it.</summary>
    public static string Schema() =>
        SchemaParts.Document("Exchange node", s_keys).ToJsonString(Output.JsonStyle) + "\n";

    /// <exception cref="BadInputException">The file, or a key that it names, cannot be used.</exception>
    public static NodeConfig Load(string file)
    {
        // Keys are unlocked last, so that nobody types a password only to be told of a mistake in the file.
        var root = NodeFile.Read(file, Check);
        var meter = root.Find(s_site)?.Meter;
        var archive = root.Find(s_archive) is { } logs ? new LogArchive(logs) : null;
        return new NodeConfig(
            root.Get(s_rpc), archive, root.Get(s_exchange), ReadOptions(root), root.Get(s_log), root.Find(s_telemetry))
        {
            Meter = meter is var (settings, map) ? (settings, Unlock(map, MeterConfig.Keystore)) : null,
            Warnings = root.Context.Warnings,
        };
    }

    /// <summary>Reads only the file's tariff, so it need hold nothing else and no key is unlocked.</summary>
    public static (ChargeSchedule Charges, DateTimeZone Zone) LoadTariff(string file, DateTimeZone usualZone) =>
        NodeFile.Read(file, document => NodeTariff.Read(new Settings(document, s_keys), usualZone) is { } charges
            ? (charges, document.Context.Calendar.TimeZone)
            : throw document.Error(
                "The file has no charges.", "Add a line such as: tariff: {charges: [{name: levy, per_kwh: 0.02}]}"));

    private static Settings Check(Setting document)
    {
        // The format comes first, since a later one may have keys that are unknown here.
        if (NodeFile.Peek(document, s_format.Name) is { } given && BasicKind.TryExact(given.Text, out var format)
            && format != Format)
        {
            throw given.Error($"The file has format {format}, and this release reads format {Format}.");
        }

        var root = new Settings(document, s_keys);
        NodeTariff.Read(root);
        root.ReadAll();
        return root;
    }

    private static NodeOptions ReadOptions(Settings root)
    {
        var (listen, url, tls) = NetworkConfig.Read(root);
        var clock = root.Get(s_clock);
        var dealing = DealingConfig.Read(root, root.Has(s_site), clock);
        return new NodeOptions(Unlock(root, s_key), root.Get(s_database))
        {
            Listen = listen,
            Url = url,
            Tls = tls,
            Durable = clock == NodeClock.Own,
            Clock = clock,
            Sending = new() { Confirmations = root.Get(s_confirmations), EstimateGas = root.Get(s_estimateGas) },
            Site = root.Find(s_site)?.Service,

            // Without the key, the node keeps the strategy in its database.
            Strategy = root.Has(StrategyKeys.Strategy) ? root.Get(StrategyKeys.Strategy) : null,
            Tariff = NodeTariff.Read(root),
            Dealing = dealing,
            KeepSlots = root.Get(s_keepSlots),
        };
    }

    private static SigningKey Unlock(Settings map, Key<string> keystore)
    {
        var file = map.Get(keystore);
        return File.Exists(file)
            ? Keystore.Read(file).Unlock(() => Passwords.Ask(Path.GetFileNameWithoutExtension(file)))
            : throw map.Error(keystore, $"There is no file {file}.", "Make a key with `exchange wallet new`.");
    }
}
