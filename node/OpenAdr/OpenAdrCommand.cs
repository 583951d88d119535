using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Node.OpenAdr;

/// <summary><c>wallet operator openadr</c>: publishes the prices of OpenADR 3 events as a tariff's rates.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class OpenAdrCommand
{
    private readonly Argument<string> _source = new("SOURCE") { Description = "A JSON file, or a VTN's address." };
    private readonly Option<string> _tariff = Text("--tariff", "NAME", "The tariff to keep. By default the first.");
    private readonly Option<string> _program = Text("--program", "ID", "Takes only the events with this programID.");
    private readonly Option<string> _client = Text(
        "--client-id",
        "ID",
        $"Signs in with the secret in {AdrEventSource.SecretVariable}, which alone is a bearer token.");
    private readonly Option<string> _tokenUrl = Text(
        "--token-url", "URL", "Where to sign in. By default the VTN's auth/token.");
    private readonly Option<string> _ahead = Text(
        "--ahead", "LENGTH", "How far beyond the notice period to publish.", "2d");
    private readonly Option<string> _every = Text(
        "--every", "LENGTH", "Keeps running, and reads the events this often.");
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Shows the changes, and sends nothing." };

    public static Command Create()
    {
        var self = new OpenAdrCommand();
        var command = new Command(
            "openadr",
            "Publish the prices of OpenADR 3 events as a tariff's rates. "
            + "Example: exchange wallet operator openadr https://vtn.example/openadr3 --program 44 --every 5m")
        {
            self._source, self._tariff, self._program, self._client, self._tokenUrl, self._ahead, self._every,
            self._dryRun,
        };
        return command.OnMarket(self.RunAsync);
    }

    private static int Seconds(string text, string place) => Amounts.ParseSeconds(text, place) is > 0 and var seconds
        ? seconds
        : throw new BadInputException("That is at least 1s.", file: place);

    private async Task RunAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var market = session.Contracts;
        var source = new AdrEventSource(
            request.GetRequiredValue(_source),
            request.GetValue(_program),
            request.GetValue(_client),
            Environment.GetEnvironmentVariable(AdrEventSource.SecretVariable),
            request.GetValue(_tokenUrl));
        var names = (await market.Registry.TariffsAsync(cancellation)).Select(known => known.Name).ToList();
        var tariff = request.Read(_tariff, (text, place) => Names.IndexOf("tariff", text, names, place)) ?? 0;
        var feed = new TariffFeed(
            market, tariff, session.Deployment.Start?.ToUnixTimeSeconds() ?? market.Schedule.Origin);
        var slots = Math.Clamp(
            request.Read(_ahead, Seconds)!.Value / market.Rules.SlotSeconds, 1, TariffFeed.MostSlots);
        var every = request.Read(_every, Seconds);
        var key = request.GetValue(_dryRun) ? null : request.Operator(session);
        if (every is null)
        {
            await PublishAsync(await source.ReadAsync(Output.Warn, cancellation));
            return;
        }

        await source.FollowAsync(
            TimeSpan.FromSeconds(Math.Min(every.Value, 86_400)), PublishAsync, Output.Warn, cancellation);

        async Task PublishAsync(AdrSchedule events)
        {
            var (first, plan) = await SendAsync(session, feed, key, events, slots, cancellation);
            if (every is null || plan.Changes.Count > 0)
            {
                Report(request, session, names[tariff], first, plan, sent: key is not null);
            }
        }
    }

    private static async Task<(Slot First, RatePlan Plan)> SendAsync(
        MarketSession session,
        TariffFeed feed,
        Key? key,
        AdrSchedule events,
        int slots,
        CancellationToken cancellation)
    {
        for (var (attempt, first) = (1, await EarliestAsync()); ; attempt++)
        {
            var plan = await feed.PlanAsync(events, first, slots, cancellation);
            try
            {
                await (key is null ? Task.CompletedTask : session.SendAsync(key, feed.Calls(plan), cancellation));
                return (first, plan);
            }
            catch (RevertedException) when (attempt < 3)
            {
                // A gate may have passed meanwhile, or be about to, and so put the first slot out of reach.
                first = await EarliestAsync() + attempt;
            }
        }

        async Task<Slot> EarliestAsync() =>
            await session.Contracts.Exchange.OpenSlotAsync(cancellation) + session.Contracts.Schedule.NoticeSlots;
    }

    private static void Report(
        ParseResult request, MarketSession session, string tariff, Slot first, RatePlan plan, bool sent)
    {
        var calendar = session.Calendar;
        var changes = plan.Changes.Select(change =>
            new { Slot = change.From, Time = calendar.Utc(change.From), change.Rate.Import, change.Rate.Export });
        request.Print(new { tariff, EarliestSlot = first, plan.Events, sent, changes }, () =>
        {
            if (plan.Changes.Count > 0)
            {
                Tables.Rows(
                    ["From", ">Import", ">Export"],
                    changes.Select(row => new[] { calendar.Describe(row.Slot), $"{row.Import}", $"{row.Export}" }));
            }

            Tables.Line(plan switch
            {
                { Changes.Count: > 0 and var count } =>
                    $"{(sent ? "Published" : "Would publish")} {Names.Count(count, "change")} of {tariff}.",
                { Events: > 0 } => $"The tariff {tariff} already has these prices.",
                _ => $"No event has a price from {calendar.Describe(first)} on, the first slot with notice.",
            });
        });
    }
}
