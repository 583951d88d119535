using System.Text.Json.Nodes;
using Exchange.Node.Meters;
using Exchange.Node.Sites;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>A node's <c>site</c>, which is either a <c>Site</c> service or a meter behind an MQTT broker.</summary>
/// <param name="Service">Connects to the service, given the node's participant number.</param>
/// <param name="Meter">The meter, and the map that it was read from.</param>
internal sealed record SiteConfig(Func<int, ISite>? Service, (MeterSettings Settings, Settings Map)? Meter)
{
    private static readonly Key<Uri> s_url = Key.Required(
        "url", NetworkConfig.WebAddress("http://127.0.0.1:7500"), "The address of a Site service.");

    private static readonly Key<string> s_token = Key.Required(
        "token",
        BasicKind.Text.Select((token, setting) => token.All(letter => letter is >= ' ' and <= '~')
            ? token
            : throw setting.Error("The token holds a letter that cannot be sent.", "Use ASCII only.")),
        "A secret that the site knows too.");

    private static readonly Kind<SiteConfig> s_service = BasicKind.Map(
        [s_url, s_token],
        map => new SiteConfig(participant => new RemoteSite(map.Get(s_url), map.Get(s_token), participant), null));

    private static readonly Kind<SiteConfig> s_meter =
        BasicKind.Map(MeterConfig.Keys, map => new SiteConfig(null, (MeterConfig.Read(map), map)));

    public static Kind<SiteConfig> Kind { get; } = new(
        site => (IsService(site) ? s_service : s_meter).Read(site),
        () => new() { ["anyOf"] = new JsonArray(s_meter.Schema(), s_service.Schema()), [SchemaParts.Kind] = "either" });

    private static bool IsService(Setting site) =>
        (NodeFile.Peek(site, s_url.Name) ?? NodeFile.Peek(site, s_token.Name)) is not null;
}
