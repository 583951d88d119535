using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Exchange.Devnet.Chains;
using MQTTnet;
using MQTTnet.Protocol;

namespace Exchange.Tests.Support;

/// <summary>A real broker of the test's own on the loopback address, and a client that plays the devices.</summary>
internal sealed class Mosquitto : IAsyncDisposable
{
    public const string User = "home";
    public const string Password = "not in any log";

    private readonly Scratch _scratch = new();
    private readonly ConcurrentDictionary<string, string> _last = [];
    private readonly string _settings;
    private ChildProcess? _process;
    private IMqttClient? _client;

    private Mosquitto(string settings) => _settings = settings;

    public int Port { get; private set; }

    public string Url => $"mqtt://127.0.0.1:{Port}";

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>The last message on a topic, if there was one.</summary>
    public string? this[string topic] => _last.GetValueOrDefault(topic);

    /// <summary>Skips the test where Mosquitto is not installed. <see cref="User"/> may log in, or nobody.</summary>
    /// <param name="settings">More lines for its configuration.</param>
    public static async Task<Mosquitto> StartAsync(string settings = "")
    {
        var tool = Programs.Require("mosquitto_passwd", "mosquitto");
        var broker = new Mosquitto(settings);
        await Programs.RunAsync(tool, "-b", broker._scratch.Write("passwords", ""), User, Password);
        await broker.ResumeAsync();
        return broker;
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public Task PublishAsync(string topic, string payload, bool retain = false) =>
        _client!.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain, Cancellation);

    public Task ShowsAsync(string topic, string payload) => Eventually.HoldsAsync(() => this[topic] == payload);

    /// <summary>Stops the broker, which loses its retained messages.</summary>
    public async Task StopAsync()
    {
        _client?.Dispose();
        await (_process?.DisposeAsync() ?? ValueTask.CompletedTask);
        (_client, _process) = (null, null);
        _last.Clear();
    }

    public async Task ResumeAsync()
    {
        Port = Port == 0 ? FreePort() : Port;
        var file = _scratch.Write("mosquitto.conf", $"""
            user {Environment.UserName}
            allow_anonymous true
            password_file {_scratch.PathOf("passwords")}
            listener {Port} 127.0.0.1
            {_settings}

            """);
        var running = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _process = new ChildProcess(
            new ProcessStartInfo(Programs.Require("mosquitto", "mosquitto"), ["-c", file]),
            line => _ = line.EndsWith(" running", StringComparison.Ordinal) && running.TrySetResult());
        await Task.WhenAny(running.Task, _process.Exited).WaitAsync(Cancellation);
        Assert.True(running.Task.IsCompleted, _process.LastOutput);

        _client = new MqttClientFactory().CreateMqttClient();
        _client.ApplicationMessageReceivedAsync += received =>
        {
            _last[received.ApplicationMessage.Topic] = received.ApplicationMessage.ConvertPayloadToString();
            return Task.CompletedTask;
        };
        var options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", Port)
            .WithKeepAlivePeriod(TimeSpan.FromMinutes(10));
        await _client.ConnectAsync(options.Build(), Cancellation);
        await _client.SubscribeAsync("#", cancellationToken: Cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _scratch.Dispose();
    }
}
