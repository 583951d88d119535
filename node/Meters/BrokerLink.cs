using System.Buffers;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Exchange.Rules;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace Exchange.Node.Meters;

/// <summary>One connection to a site's broker. It passes on each number that the meter publishes.</summary>
internal sealed class BrokerLink : IAsyncDisposable
{
    private const int MostBytes = 64 * 1024;

    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(10);

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly Dictionary<string, string> _published = [];
    private readonly MeterSettings _settings;

    /// <param name="settings">The broker and the topics.</param>
    /// <param name="take">Gets a source, the topic, and watt-hours or watts; null for a message without them.</param>
    public BrokerLink(MeterSettings settings, Action<Source, string, decimal?> take)
    {
        _settings = settings;
        _client.ApplicationMessageReceivedAsync += received =>
        {
            // A retained message may be of any age, so it says nothing about now.
            if (received.ApplicationMessage is { Retain: false, Payload.Length: <= MostBytes } message)
            {
                foreach (var source in settings.Sources.Where(source => Matches(message.Topic, source.Topic)))
                {
                    take(source, message.Topic, source.Path.Find(message.Payload.ToArray()) * source.Scale);
                }
            }

            return Task.CompletedTask;
        };
    }

    public bool IsConnected => _client.IsConnected;

    /// <exception cref="RefusedException">The broker cannot be reached, or refuses.</exception>
    public Task ConnectAsync(CancellationToken cancellation) => AskAsync(
        async limit =>
        {
            var answer = (await _client.ConnectAsync(Options(), limit)).ResultCode;
            if (answer != MqttClientConnectResultCode.Success)
            {
                throw new RefusedException($"It refused the login ({answer}). Check the username and the password.");
            }

            foreach (var topic in _settings.Sources.Select(source => source.Topic).Distinct())
            {
                var granted = await _client.SubscribeAsync(topic, MqttQualityOfServiceLevel.AtMostOnce, limit);
                if (granted.Items.Any(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2))
                {
                    throw new RefusedException($"It does not let this user read {topic}.");
                }
            }

            await AnnounceAsync("online", limit);
        },
        cancellation);

    /// <summary>Publishes a retained message, unless this connection's last one on the topic was the same.</summary>
    public async Task PublishAsync(string topic, string payload, CancellationToken cancellation)
    {
        if (_published.GetValueOrDefault(topic) != payload)
        {
            await AskAsync(
                limit => _client.PublishStringAsync(
                    topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain: true, limit),
                cancellation);
            _published[topic] = payload;
        }
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            if (IsConnected)
            {
                await AnnounceAsync("offline", CancellationToken.None);
                await AskAsync(limit => _client.DisconnectAsync(new(), limit), CancellationToken.None);
            }
        }
        catch (RefusedException)
        {
            // The broker then publishes the will, which says the same.
        }

        _client.Dispose();
    }

    private static bool Matches(string topic, string filter) =>
        MqttTopicFilterComparer.Compare(topic, filter) == MqttTopicFilterCompareResult.IsMatch;

    private static async Task AskAsync(Func<CancellationToken, Task> request, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(s_patience);
        try
        {
            await request(limit.Token);
        }
        catch (Exception error) when (error is not RefusedException)
        {
            // MQTTnet passes on errors of sockets and TLS as they are, or wrapped in several kinds of its own.
            cancellation.ThrowIfCancellationRequested();
            var isLate = limit.IsCancellationRequested || error is MqttCommunicationTimedOutException;
            throw new RefusedException(isLate ? "It does not answer." : error.GetBaseException().Message, error);
        }
    }

    private Task AnnounceAsync(string state, CancellationToken cancellation) =>
        _settings.Availability is { } topic ? PublishAsync(topic, state, cancellation) : Task.CompletedTask;

    private MqttClientOptions Options()
    {
        var broker = _settings.Broker;
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId($"exchange{RandomNumberGenerator.GetHexString(12)}")
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(15));
        if (broker.Username is not null)
        {
            options.WithCredentials(broker.Username, broker.Password);
        }

        if (_settings.Availability is { } topic)
        {
            options.WithWillTopic(topic).WithWillPayload("offline").WithWillRetain();
        }

        if (broker.Tls)
        {
            var tls = new MqttClientTlsOptionsBuilder().UseTls().WithTargetHost(broker.Host);
            if (broker.Authorities is { } authorities)
            {
                // A home's own authority publishes no list of revocations.
                tls.WithTrustChain(authorities).WithRevocationMode(X509RevocationMode.NoCheck);
            }

            options.WithTlsOptions(tls.Build());
        }

        return options.Build();
    }
}
