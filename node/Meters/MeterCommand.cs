using System.Collections.Concurrent;
using System.CommandLine;
using System.Globalization;
using Exchange.Rules;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Node.Meters;

/// <summary>Shows what a site's settings make of its meter, before any money depends on them.</summary>
internal static class MeterCommand
{
    /// <summary>The phases of a meter follow each other closely, so one more moment shows them all.</summary>
    private static readonly TimeSpan s_moment = TimeSpan.FromMilliseconds(500);

    public static Command Create()
    {
        var config = Text(
            "--config", "FILE", "A node's YAML file, or one that holds only its site.", required: true);
        var json = Output.JsonOption();
        var command = new Command(
            "meter",
            "Show the next values of a site's MQTT meter. It needs no chain and no key, and publishes nothing. "
            + "Example: exchange node meter --config home.yaml") { config, json };
        command.SetAction(async (request, cancellation) =>
        {
            var values = await ListenAsync(MeterConfig.Load(request.GetRequiredValue(config)), cancellation);
            if (request.GetValue(json))
            {
                Output.WriteJson(new { values });
                return;
            }

            Tables.Rows(
                ["Quantity", "Topic", ">Value"],
                values.Select(row => new[] { row.Quantity, Output.Printable(row.Topic), row.Shown() }));
        });
        return command;
    }

    private static async Task<List<Heard>> ListenAsync(MeterSettings settings, CancellationToken cancellation)
    {
        var heard = new ConcurrentDictionary<(Source Source, string Topic), decimal?>();
        await using var link = new BrokerLink(
            settings with { Availability = null },
            (source, topic, value) => heard.AddOrUpdate((source, topic), value, (_, before) => value ?? before));
        try
        {
            await link.ConnectAsync(cancellation);
        }
        catch (RefusedException error)
        {
            throw new RefusedException($"Cannot use the broker {settings.Broker}: {error.Message}", error);
        }

        Console.Error.WriteLine($"Listening for up to {settings.Stale.TotalSeconds} s…");
        var isComplete = false;
        for (var waited = TimeSpan.Zero; !isComplete && waited < settings.Stale; waited += s_moment)
        {
            isComplete = settings.Sources.All(HasNumber);
            await Task.Delay(s_moment, cancellation);
        }

        var problems = settings.Sources.Where(source => !HasNumber(source)).Select(Explain).ToList();
        if (problems.Count == settings.Sources.Count)
        {
            throw new RefusedException(string.Join(' ', problems));
        }

        problems.ForEach(Output.Warn);
        return
        [
            .. from pair in heard
               where pair.Value is not null
               let source = pair.Key.Source
               orderby source.Quantity, pair.Key.Topic
               let unit = source.Quantity == Quantity.Power ? "kW" : "kWh"
               select new Heard(source.Name, pair.Key.Topic, pair.Value!.Value / 1000, unit),
        ];

        bool HasNumber(Source source) => heard.Any(pair => pair.Key.Source == source && pair.Value is not null);

        string Explain(Source source) => heard.Keys.Any(key => key.Source == source)
            ? $"The messages on {source.Topic} hold no number for '{source.Name}': check its path."
            : $"Nothing came on {source.Topic} for '{source.Name}': check its topic.";
    }

    private sealed record Heard(string Quantity, string Topic, decimal Value, string Unit)
    {
        public string Shown() => string.Create(CultureInfo.InvariantCulture, $"{Value:0.###} {Unit}");
    }
}
