using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using Exchange.Wallet.Transactions;
using NodaTime;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>Deploys an empty market that runs on the chain's real clock.</summary>
internal sealed class DeployCommand
{
    private const int Day = 86_400;
    private const int LongestWindowDays = 3650;

    private readonly Option<string> _import = Text(
        "--import", "PRICE", "What the first tariff charges for a kWh.", "0.30");
    private readonly Option<string> _export = Text("--export", "PRICE", "What it pays for a kWh.", "0.08");
    private readonly Option<string> _supplier = Text(
        "--supplier", "ADDRESS", "Its supplier's address or key. By default the operator.");
    private readonly Option<string> _currency = Text("--currency", "CODE", "The currency's code.", "EUR");
    private readonly Option<string> _timezone = Text("--timezone", "ZONE", "In which the wallet shows times.", "UTC");
    private readonly Option<string> _slot = Text("--slot", "LENGTH", "The length of a slot, from 4s to 1d.", "15m");
    private readonly Option<string> _notice = Text(
        "--notice", "LENGTH", "How far ahead rates and meter keys are announced; rounded up to slots.", "1h");
    private readonly Option<string> _readingWindow = Text(
        "--reading-window", "LENGTH", "How long a slot waits for a reading before the default is billed.", "1d");
    private readonly Option<string> _correctionWindow = Text(
        "--correction-window", "LENGTH", "How long a default or an estimate can then be corrected.", "90d");
    private readonly Option<string> _cap = Text(
        "--emergency-cap", "PRICE", "The most that an emergency pays for a kWh.", "1");
    private readonly Option<string> _bond = Text(
        "--bond", "AMOUNT", "A clearer's bond; an omitted order costs a tenth.", "100");
    private readonly Option<string> _fee = Text(
        "--clearer-fee", "AMOUNT", "What the operator pays for each cleared slot.", "0");
    private readonly Option<string> _mechanism =
        Text("--mechanism", holds: null, "The auction; a pool's price is midway.", "uniform").AcceptOnlyFromAmong(
            "uniform", "pay-as-ask", "pool", "none");
    private readonly Option<string> _sharing =
        Text("--sharing", holds: null, "Shares on the meters after each slot, by this key.").AcceptOnlyFromAmong(
            "dynamic", "static", "cascade");
    private readonly Option<string> _sharingScope =
        Text("--sharing-scope", holds: null, "Who shares with whom. By default each zone.").AcceptOnlyFromAmong(
            "zone", "market");
    private readonly Option<string> _sharingWindow = Text(
        "--sharing-window", "LENGTH", "How long after a slot a reading still takes part. By default 0.4 of a slot.");

    public static Command Create()
    {
        var deploy = new DeployCommand();
        var command = new Command(
            "deploy",
            "Deploy a market with no members yet. Example: exchange wallet operator deploy --rpc http://127.0.0.1:8545")
        {
            deploy._import, deploy._export, deploy._supplier, deploy._currency, deploy._timezone, deploy._slot,
            deploy._notice, deploy._readingWindow, deploy._correctionWindow, deploy._mechanism, deploy._cap,
            deploy._bond, deploy._fee, deploy._sharing, deploy._sharingScope, deploy._sharingWindow,
        };
        command.SetAction(deploy.RunAsync);
        return command;
    }

    public static int ParseWindow(string text, string place, int slotLength) =>
        Amounts.ParseSeconds(text, place) is <= LongestWindowDays * Day and var seconds && seconds >= slotLength
            ? seconds
            : throw new BadInputException(
                $"A window lasts from one slot, {Amounts.ShowSeconds(slotLength)}, to {LongestWindowDays}d.",
                file: place);

    /// <returns>The first member of the enum if the option is not given.</returns>
    private static T Chosen<T>(ParseResult request, Option<string> option)
        where T : struct, Enum =>
        Enum.GetValues<T>().FirstOrDefault(known => Names.Of(known) == request.GetValue(option));

    private SharingPlan? Sharing(ParseResult request, Schedule schedule)
    {
        var window = request.Read(_sharingWindow, Amounts.ParseSeconds);
        if (request.GetValue(_sharing) is null)
        {
            return window is null && request.GetValue(_sharingScope) is null
                ? null
                : throw new BadInputException("The market would not share.", $"Name a key with {_sharing.Name}.");
        }

        var rules = new SharingRules(
            Chosen<SharingKey>(request, _sharing), Chosen<SharingScope>(request, _sharingScope));
        return window is null || (window >= schedule.SharingWindow && window <= LongestWindowDays * Day)
            ? new SharingPlan(rules) { Window = window }
            : throw new BadInputException(
                $"Sharing closes from {Amounts.ShowSeconds(schedule.SharingWindow)} after a slot, so that readings can "
                + $"settle in time, to {LongestWindowDays}d.",
                file: _sharingWindow.Name);
    }

    private async Task RunAsync(ParseResult request, CancellationToken cancellation)
    {
        var folder = request.Folder();
        if (folder.HasDeployment)
        {
            throw new RefusedException($"{folder.Root} already holds a market. Name another folder with --dir.");
        }

        var rpc = ChainClient.ParseUrl(request.GetValue(WalletOptions.Rpc)
            ?? throw new BadInputException("A market needs a chain.", "Give its address with --rpc."));
        var timezone = request.GetRequiredValue(_timezone);
        if (DateTimeZoneProviders.Tzdb.GetZoneOrNull(timezone) is null)
        {
            throw new BadInputException(
                $"\"{timezone}\" is no time zone.", "Write it as Europe/Berlin.", _timezone.Name);
        }

        var chosen = request.OperatorsKey();
        using var chain = await MarketSession.ReachAsync(new Deployment(rpc, ChainId: 0, default), cancellation);
        var plan = Plan(request, chosen.Address, (await chain.LatestBlockAsync(cancellation)).Time);
        var market = await MarketDeployer.DeployAsync(
            new TransactionSender(chain, chosen.Unlock()), plan, cancellation);
        var deployment = new Deployment(rpc, await chain.ChainIdAsync(cancellation), market.Exchange.Address)
        {
            Currency = plan.Currency,
            Timezone = timezone,
        };

        // The address is printed first, so that it is not lost if the folder cannot be written.
        request.Print(
            new { deployment.ChainId, deployment.Exchange, Token = market.Token.Address, market.Operator },
            $"Deployed the exchange {deployment.Exchange}, with the zone \"main\" and the tariff \"standard\".");
        folder.WriteDeployment(deployment);
    }

    private MarketPlan Plan(ParseResult request, Address deployer, long now)
    {
        var length = Value(_slot, Amounts.ParseSeconds);
        if (length is < 4 or > Day)
        {
            throw new BadInputException("A slot lasts from 4s to 1d.", file: _slot.Name);
        }

        var currency = request.GetRequiredValue(_currency);
        if (currency.Length is 0 or > 12 || !currency.All(char.IsLetterOrDigit))
        {
            throw new BadInputException("A currency's code has up to 12 letters or digits.", file: _currency.Name);
        }

        // Orders close half a slot before delivery. That half is the clearers', in four turns.
        var schedule = new Schedule(
            Origin: now - (now % length) + length,
            SlotLength: length,
            GateOffset: -length / 2,
            TurnLength: Math.Max(1, length / 8),
            ClearWindow: length / 2,
            ReadingWindow: Window(_readingWindow),
            NoticeSlots: ((Value(_notice, Amounts.ParseSeconds) - 1) / length) + 1);
        var rules = new MarketRules
        {
            Mechanism = Chosen<Mechanism>(request, _mechanism),
            EmergencyCap = Value(_cap, Amounts.ParsePrice),
            SlotSeconds = length,
        };
        var tariff = new Tariff("standard", request.Read(_supplier, request.AddressOf) ?? deployer);
        var rate = new Rate(Value(_import, Amounts.ParsePrice), Value(_export, Amounts.ParsePrice));
        var bond = Value(_bond, Amounts.ParseMoney);
        return new MarketPlan(currency, rules, schedule, [(new Zone("main"), Link.Free)], [(tariff, rate)], [])
        {
            ClearerTerms = new(
                bond, new Money(bond.Billionths / 10), Value(_fee, MemberCommands.ParseDaily), Day / length),
            CorrectionWindow = Window(_correctionWindow),
            Sharing = Sharing(request, schedule),
            HouseDeposit = Money.Zero,
            OperatorTokens = Money.Zero,
        };

        // Anyone may settle the default once the reading window is over, so a node needs time to report first.
        int Window(Option<string> option) => Value(option, (text, place) => ParseWindow(text, place, length));

        T Value<T>(Option<string> option, Func<string, string, T> parse) =>
            parse(request.GetRequiredValue(option), option.Name);
    }
}
