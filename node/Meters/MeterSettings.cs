using Exchange.Node.OpenAdr;

namespace Exchange.Node.Meters;

/// <summary>What the numbers on a topic are.</summary>
internal enum Quantity
{
    /// <summary>A counter of the energy taken from the network.</summary>
    Import,

    /// <summary>A counter of the energy given to it.</summary>
    Export,

    /// <summary>The power taken from it; negative if given.</summary>
    Power,
}

/// <summary>Where a meter publishes one quantity.</summary>
/// <param name="Quantity">What it is.</param>
/// <param name="Topic">With wildcards, all topics that match are added up, as the phases of one meter are.</param>
/// <param name="Path">Where the number is in a message.</param>
/// <param name="Scale">Turns that number into watt-hours or watts.</param>
internal sealed record Source(Quantity Quantity, string Topic, PayloadPath Path, decimal Scale)
{
    public string Name => Quantity.ToString().ToLowerInvariant();

    /// <summary>It changes with the settings, so that a stored count is never compared with another meter's.</summary>
    public string Id => FormattableString.Invariant($"{Name} {Topic} {Path} {Scale}");
}

/// <summary>An MQTT broker. It is no record, so that printing it cannot show the password.</summary>
internal sealed class Broker(Uri url)
{
    public string Host => url.IdnHost;

    public bool Tls => url.Scheme == "mqtts";

    public int Port => url.Port > 0 ? url.Port : Tls ? 8883 : 1883;

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>The certificates to trust in place of the system's.</summary>
    public System.Security.Cryptography.X509Certificates.X509Certificate2Collection? Authorities { get; init; }

    public override string ToString() => $"{url.Scheme}://{url.Host}:{Port}";
}

/// <summary>A real site: where its meter publishes, and where its devices listen.</summary>
internal sealed record MeterSettings(Broker Broker, IReadOnlyList<Source> Sources)
{
    /// <summary>How long a power holds, and how long a slot waits for a silent topic while others speak.</summary>
    public TimeSpan Stale { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>More than this is taken for a fault of the meter.</summary>
    public decimal MaxWatts { get; init; } = 1_000_000;

    public IReadOnlyList<(string Topic, PayloadTemplate Payload)> SetPoints { get; init; } = [];

    /// <summary>A topic that says <c>online</c> or <c>offline</c>, so that devices can tell a dead node.</summary>
    public string? Availability { get; init; }

    public AdrEventSource? OpenAdr { get; init; }

    public TimeSpan PollEvery { get; init; } = TimeSpan.FromMinutes(1);
}
