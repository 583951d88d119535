using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Exchange.Node.Meters;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>The keys of a <c>site</c> that say how to reach its MQTT broker.</summary>
internal static class BrokerConfig
{
    private static readonly Key<Uri> s_broker = Key.Required(
        "broker", BasicKind.Text.Select(ReadAddress), "The broker: mqtt://host:1883, or mqtts://host:8883 for TLS.");

    private static readonly Key<string> s_username = Key.Optional("username", BasicKind.Text, "The login's name.");

    private static readonly Key<string> s_passwordFile = Key.Optional(
        "password_file",
        NodeFile.ExistingFile,
        $"A file whose first line is the password. Default: {MeterConfig.PasswordVariable}.");

    private static readonly Key<X509Certificate2Collection> s_authorities = Key.Optional(
        "ca_file",
        NodeFile.ExistingFile.Select(ReadCertificates),
        "The certificates, in PEM form, that the broker's must lead to. Default: the system's.");

    public static IReadOnlyList<Key> Keys { get; } = [s_broker, s_username, s_passwordFile, s_authorities];

    public static Broker Read(Settings site)
    {
        if (site.Has(s_passwordFile) && !site.Has(s_username))
        {
            throw site.Error(s_passwordFile, "A password needs a 'username'.");
        }

        if (site.Has(s_authorities) && site.Get(s_broker).Scheme != "mqtts")
        {
            throw site.Error(s_authorities, "Only TLS needs this.", "Begin 'broker' with mqtts://.");
        }

        var username = site.Find(s_username);
        return new Broker(site.Get(s_broker))
        {
            Username = username,
            Password = username is null ? null : NodeFile.Secret(site, s_passwordFile, MeterConfig.PasswordVariable),
            Authorities = site.Find(s_authorities),
        };
    }

    // The text is never quoted, since people put passwords in such addresses.
    private static Uri ReadAddress(string text, Setting setting)
    {
        if (text.Contains('@'))
        {
            throw setting.Error("The address holds a login.", "Use 'username' and 'password_file'.");
        }

        return Uri.TryCreate(text.Contains("://") ? text : $"mqtt://{text}", UriKind.Absolute, out var url)
            && url is { Scheme: "mqtt" or "mqtts", Host.Length: > 0, PathAndQuery: "/" }
            ? url
            : throw setting.Error("That is no broker's address.", "Write mqtt://host:1883 or mqtts://host:8883.");
    }

    private static X509Certificate2Collection ReadCertificates(string file, Setting setting)
    {
        try
        {
            X509Certificate2Collection certificates = [];
            certificates.ImportFromPemFile(file);
            return certificates.Count > 0 ? certificates : throw new CryptographicException();
        }
        catch (CryptographicException)
        {
            throw setting.Error($"{file} holds no certificate in PEM form.");
        }
    }
}
