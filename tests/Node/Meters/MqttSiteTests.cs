using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Exchange.Node.Meters;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node.Meters;

/// <summary>A site on a real Mosquitto. Slots last 900 s of a clock that the test moves.</summary>
public sealed class MqttSiteTests : IDisposable
{
    private const string Counter = "import: {topic: meter, unit: Wh}\n";

    private readonly Scratch _scratch = new();
    private readonly HandClock _clock = new();
    private readonly ListLog _log = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Shelly_notifications_give_a_reading_among_the_messages_that_hold_no_count()
    {
        await using var broker = await Mosquitto.StartAsync();
        await using var site = await ConnectAsync(broker, """
            import: {topic: pro3em/events/rpc, path: "params.emdata:0.total_act", unit: Wh}
            export: {topic: pro3em/events/rpc, path: "params.emdata:0.total_act_ret", unit: Wh}
            """);

        await NotifyAsync(0, """ "emdata:0":{"id":0,"total_act":81234.50,"total_act_ret":900.25}""", samples: 2);
        await NotifyAsync(30, """ "em:0":{"id":0,"total_act_power":-512.3}""", samples: 0);
        await NotifyAsync(900, """ "emdata:0":{"id":0,"total_act":81334.75,"total_act_ret":1400.5}""", samples: 2);

        Assert.Equal(new Energy(-400), site.Read(0));
        Assert.Equal(new Energy(-400), site.Expect(1).Net);

        Task NotifyAsync(int second, string status, int samples) => SendAsync(
            broker,
            site,
            second,
            "pro3em/events/rpc",
            $$$"""{"src":"pro3em","method":"NotifyStatus","params":{"ts":1780272000.25,{{{status}}}}}""",
            samples);
    }

    [Fact]
    public async Task First_generation_Shelly_publishes_its_phases_apart()
    {
        await using var broker = await Mosquitto.StartAsync();
        await using var site = await ConnectAsync(broker, "import: {topic: shellies/em3/emeter/+/total, unit: Wh}");

        foreach (var (second, phase, total) in new[] { (0, 0, 10), (0, 1, 500), (900, 0, 30), (900, 1, 505) })
        {
            Assert.Null(site.Read(0));
            await SendAsync(broker, site, second, $"shellies/em3/emeter/{phase}/total", $"{total}.0");
        }

        Assert.Equal(new Energy(25), site.Read(0));
    }

    [Fact]
    public async Task Home_Assistant_state_that_is_retained_or_unavailable_is_no_reading()
    {
        const string Topic = "homeassistant/sensor/grid_import/state";
        await using var broker = await Mosquitto.StartAsync();
        await broker.PublishAsync(Topic, "4000.000", retain: true);
        await using var site = await ConnectAsync(broker, $"import: {{topic: {Topic}, unit: kWh}}");

        await SendAsync(broker, site, 0, Topic, "4001.250");
        await SendAsync(broker, site, 900, Topic, "unavailable", samples: 0);
        await _log.ShowsAsync("silent for 900 s");
        Assert.Null(site.Read(0));
        await SendAsync(broker, site, 1800, Topic, "4001.750");

        Assert.Equal([new Energy(250), new Energy(250)], [site.Read(0), site.Read(1)]);
    }

    [Fact]
    public async Task Broker_that_restarts_loses_no_energy_and_gets_the_set_point_again()
    {
        await using var broker = await Mosquitto.StartAsync();
        await using var site = await ConnectAsync(broker, Counter + "setpoints: {battery/set: '{w}'}");
        await SendAsync(broker, site, 0, "meter", "1000");
        site.Dispatch(1, new Award { Sold = new Energy(500) });
        await broker.ShowsAsync("battery/set", "0");
        _clock.Seconds = 900;
        await broker.ShowsAsync("battery/set", "-2000");

        await broker.StopAsync();
        await _log.ShowsAsync("will be tried again");
        await broker.ResumeAsync();
        await broker.ShowsAsync("battery/set", "-2000");
        await SendAsync(broker, site, 1800, "meter", "1600");

        Assert.Equal([new Energy(300), new Energy(300)], [site.Read(0), site.Read(1)]);
    }

    [Fact]
    public async Task Site_that_restarts_keeps_its_readings_and_counts_what_it_missed()
    {
        const string Settings = Counter + "availability: node/state";
        await using var broker = await Mosquitto.StartAsync();
        await using (var first = await ConnectAsync(broker, Settings))
        {
            await broker.ShowsAsync("node/state", "online");
            await SendAsync(broker, first, 0, "meter", "1000");
            await SendAsync(broker, first, 900, "meter", "1010");
        }

        await broker.ShowsAsync("node/state", "offline");
        _clock.Seconds = 2700;
        await using var site = await ConnectAsync(broker, Settings);
        await SendAsync(broker, site, 2700, "meter", "1210");

        Assert.Equal([10, 100, 100], Enumerable.Range(0, 3).Select(slot => site.Read(slot)?.WattHours));
    }

    [Fact]
    public async Task OpenADR_events_shed_a_load_and_limit_the_bid_and_the_set_point()
    {
        _scratch.Write("events.json", """
            {"intervalPeriod": {"start": "1970-01-01T00:15:00Z", "duration": "PT15M"}, "intervals": [{"payloads": [
              {"type": "SIMPLE", "values": [2]}, {"type": "IMPORT_CAPACITY_LIMIT", "values": [1.0]}]}]}
            """);
        await using var broker = await Mosquitto.StartAsync();
        await using var site = await ConnectAsync(
            broker, Counter + "openadr: {source: events.json}\nsetpoints: {boiler: '{relay}', all: json}");
        await broker.ShowsAsync("boiler", "on");
        site.Dispatch(1, new Award { Bought = new Energy(500) });

        await SendAsync(broker, site, 0, "meter", "0");
        await SendAsync(broker, site, 900, "meter", "750");
        await broker.ShowsAsync("boiler", "off");
        await broker.ShowsAsync(
            "all",
            """{"until":"1970-01-01T00:30:00Z","kwh":0.5,"kw":1,"shed":2,"""
            + "\"import_limit_kw\":1,\"export_limit_kw\":null}");
        Assert.Equal(new Energy(750), site.Read(0));
        Assert.Equal([new Energy(250), new Energy(750)], [site.Expect(1).Net, site.Expect(2).Net]);

        _clock.Seconds = 1800;
        await broker.ShowsAsync("boiler", "on");
    }

    [Fact]
    public async Task Login_over_tls_needs_the_right_password_and_a_trusted_certificate()
    {
        var port = Mosquitto.FreePort();
        var (own, other) = (WriteCertificate("own"), WriteCertificate("other"));
        await using var broker =
            await Mosquitto.StartAsync($"listener {port} 127.0.0.1\ncertfile {own}\nkeyfile {own}.key");

        await TryAsync(other, Mosquitto.Password, "certificate");
        await TryAsync(own, "a wrong password", "refused the login");
        await TryAsync(own, Mosquitto.Password, "Connected");

        Assert.Equal(1, _log.Count("Connected"));
        Assert.Equal(0, _log.Count(Mosquitto.Password) + _log.Count("a wrong password"));

        async Task TryAsync(string authority, string password, string outcome)
        {
            await using var site = Open($"""
                broker: mqtts://127.0.0.1:{port}
                ca_file: {authority}
                username: {Mosquitto.User}
                password_file: {_scratch.Write("password", $"{password}\n")}
                {Counter}
                """);
            await _log.ShowsAsync(outcome);
        }
    }

    private string WriteCertificate(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(System.Net.IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        var now = TimeProvider.System.GetUtcNow();
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        _scratch.Write($"{name}.pem.key", key.ExportPkcs8PrivateKeyPem());
        return _scratch.Write($"{name}.pem", certificate.ExportCertificatePem());
    }

    private MqttSite Open(string settings) => new(
        MeterConfig.Load(_scratch.Write("site.yaml", settings)),
        new SlotTimes(0, 900_000),
        new Energy(9000),
        _scratch.PathOf("meter.json"),
        _clock,
        _log);

    private async Task<MqttSite> ConnectAsync(Mosquitto broker, string settings)
    {
        var before = _log.Count("Connected");
        var site = Open($"broker: {broker.Url}\n{settings}");
        await _log.ShowsAsync("Connected", before + 1);
        return site;
    }

    private async Task SendAsync(
        Mosquitto broker, MqttSite site, int second, string topic, string payload, int samples = 1)
    {
        var expected = site.Samples + samples;
        _clock.Seconds = second;
        await broker.PublishAsync(topic, payload, retain: true);
        await Eventually.HoldsAsync(() => site.Samples == expected);
    }
}
