using System.CommandLine;
using System.Numerics;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>What the operator does for one member.</summary>
internal static class MemberCommands
{
    /// <summary>A daily amount is stored in 64 bits of billionths.</summary>
    private const decimal MostPerDay = 10_000_000_000;

    public static Money ParseDaily(string text, string place) =>
        Money.FromAmount(Amounts.Parse(text, place, 9, 0, MostPerDay));

    public static Command Admit()
    {
        var given = new Argument<string>("NAME") { Description = "What people will call it." };
        var owner = Text(
            "--owner", "ADDRESS", "Its owner's address or key. By default the folder's key of the same name.");
        var meter = Text(
            "--meter", "ADDRESS", "Its meter's address or key. By default a key is made in the folder's meters/.");
        var zone = Text("--zone", "NAME", "Where it is connected. By default the first.");
        var tariff = Text("--tariff", "NAME", "What its supplier charges and pays. By default the first.");
        var connection = Text("--connection-kw", "KW", "The most that it may buy or sell. By default unlimited.");
        var missing = Text(
            "--default-kw", "KW", "What a missing reading is taken to be. By default --connection-kw, else 0.");
        var tier = Text("--tier", "N", "Its priority in an emergency, from 1 (highest) to 3; 0 for none.", "0");
        var emergency = Text("--emergency-kw", "KW", "The most that it may claim in an emergency.");
        var standby = Text("--standby", "AMOUNT", "What the operator pays it a day for keeping a reserve.");
        var command = new Command(
            "admit", "Admit a member. Example: exchange wallet operator admit bakery --owner 0x… --meter 0x…")
        {
            given, owner, meter, zone, tariff, connection, missing, tier, emergency, standby,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var (name, registry) = (request.NewName(given), session.Contracts.Registry);
            if (session.Names.Contains(name))
            {
                throw new RefusedException($"There is already a participant named {name}.");
            }

            var zones = (await registry.ZonesAsync(cancellation)).Select(known => known.Name);
            var tariffs = (await registry.TariffsAsync(cancellation)).Select(known => known.Name);
            var terms = new Participant(
                name,
                request.Read(zone, (text, place) => Names.IndexOf("zone", text, zones, place)) ?? 0,
                request.Read(tariff, (text, place) => Names.IndexOf("tariff", text, tariffs, place)) ?? 0)
            {
                Tier = (int)Amounts.Parse(request.GetRequiredValue(tier), tier.Name, 0, 0, Participant.LowestTier),
                ConnectionLimit = Power(connection) ?? Energy.SlotLimit,
                DefaultReading = Power(missing) ?? Power(connection) ?? Energy.Zero,
                EmergencyLimit = Power(emergency) ?? Energy.Zero,
                StandbyPerDay = request.Read(standby, ParseDaily) ?? Money.Zero,
            };
            if (terms.Tier > 0 != terms.EmergencyLimit > Energy.Zero)
            {
                throw new BadInputException(
                    "An emergency needs both a priority and a limit.", "Give --tier and --emergency-kw.");
            }

            var address = NewOwner(request, session, owner, name);
            var key = request.Operator(session);
            var meterKey = request.Read(meter, request.AddressOf)
                ?? request.Folder().Meters.UnlockOrCreate(name).Address;
            var events = await session.SendAsync(
                key, [registry.Admit([new Member(terms, address, meterKey)])], cancellation);
            var number = events.OfType<Admitted>().Single().Participant;
            request.Print(
                new { name, number, address, Meter = meterKey },
                $"Admitted {name} as participant {number}. It trades and is metered from its first deposit.");
            if (terms.DefaultReading == Energy.Zero)
            {
                Output.Warn(
                    "A missing reading of this member counts as 0 kWh. --default-kw makes withholding one costly.");
            }

            Energy? Power(Option<string> option) =>
                request.Read(
                    option, (text, place) => Amounts.ParsePower(text, session.Contracts.Rules.SlotSeconds, place));
        });
    }

    public static Command ReplaceMeter()
    {
        var given = new Argument<string>("NAME") { Description = "The member." };
        var meter = new Argument<string>("METER") { Description = "The new meter's address or key." };
        var command = new Command(
            "replace-meter", "Replace a meter's key. Example: exchange wallet operator replace-meter bakery 0x…")
        {
            given, meter,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var participant = session.Participant(request.GetRequiredValue(given));
            var address = request.AddressOf(request.GetRequiredValue(meter), meter.Name);
            var call = session.Contracts.Registry.ReplaceMeter(participant, address);
            var from = (await session.SendAsync(request.Operator(session), [call], cancellation))
                .OfType<MeterReplaced>().Single().From;
            request.Print(
                new { Name = session.Names[participant], Meter = address, FromSlot = from },
                $"{address} signs the readings of {session.Names[participant]} "
                + $"from {session.Calendar.Describe(from)} on.");
        });
    }

    public static Command Expel()
    {
        var given = new Argument<string>("NAME") { Description = "The member." };
        var command = new Command(
            "expel",
            "End a member's account for good after the notice period. Its deposit stays its own. "
            + "Example: exchange wallet operator expel bakery")
        {
            given,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            Version1.Refuse(session.Contracts, "expel a member");
            var participant = session.Participant(request.GetRequiredValue(given));
            var (name, exchange) = (session.Names[participant], session.Contracts.Exchange);
            var account = await exchange.AccountAsync(participant, cancellation);
            if (!account.Open || account.Until is not null)
            {
                throw new RefusedException(account.Until is { } end
                    ? $"The account of {name} already ends before {session.Calendar.Describe(end)}."
                    : $"{name} has no account until its first deposit, so there is none to end.");
            }

            var call = exchange.Expel(participant);
            var until = (await session.SendAsync(request.Operator(session), [call], cancellation))
                .OfType<Expelled>().Single().Until;
            request.Print(
                new { name, UntilSlot = until, Deposit = account.Balance },
                $"{name} takes no part from {session.Calendar.Describe(until)} on. Its deposit of "
                + $"{session.Show(account.Balance)} stays its own, and only its key can withdraw it.");
        });
    }

    public static Command Bond()
    {
        var given = new Argument<string>("NAME") { Description = "The member." };
        var command = new Command(
            "bond",
            "Pay a member's bond and make it a clearer. Example: exchange wallet operator bond bakery") { given };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var participant = session.Participant(request.GetRequiredValue(given));
            if (!(await session.Contracts.Exchange.AccountAsync(participant, cancellation)).Open)
            {
                throw new RefusedException($"{session.Names[participant]} has no account until its first deposit.");
            }

            await ClearerCommand.BondAsync(request, session, participant, request.Operator(session), cancellation);
        });
    }

    public static Command Fund()
    {
        var given = new Argument<string>("WHOM") { Description = "A participant, a key or an address." };
        var issue = Text(
            "--tokens", "AMOUNT", "New tokens, in the market's currency, for money received outside the chain.");
        var coin = Text("--coin", "AMOUNT", "The chain's own coin, from the operator's stock, to pay for gas.");
        var command = new Command(
            "fund",
            "Issue tokens or send gas money. Example: exchange wallet operator fund bakery --tokens 200 --coin 0.5")
        {
            given, issue, coin,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var whom = request.GetRequiredValue(given);
            var address = session.Names.Contains(whom) || !request.IsAddressOrKey(whom)
                ? session.Members[session.Participant(whom, given.Name)].Owner
                : request.AddressOf(whom, given.Name);
            var tokens = request.Read(issue, Amounts.ParseMoney) ?? Money.Zero;
            var coins = request.Read(coin, (text, place) => Amounts.Parse(text, place, 18, 0, 1_000_000_000)) ?? 0;
            List<ContractCall> calls = tokens > Money.Zero ? [session.Contracts.Token.Mint([(address, tokens)])] : [];
            if (coins > 0)
            {
                calls.Insert(0, await CoinAsync(session, address, coins, cancellation));
            }

            if (calls.Count == 0)
            {
                throw new BadInputException("There is nothing to send.", "Give --tokens, --coin or both.");
            }

            var issuer = await session.Contracts.Token.IssuerAsync(cancellation);
            var isIssuer = coins == 0 && request.OperatorsKey().Address == issuer;
            if (tokens > Money.Zero && !isIssuer && issuer != session.Contracts.Operator)
            {
                throw new RefusedException(
                    $"Only the token's issuer, {issuer}, can issue tokens. Name its key with --as, without --coin.");
            }

            await session.SendAsync(
                isIssuer ? request.OperatorsKey().Unlock() : request.Operator(session), calls, cancellation);
            string?[] sent =
                [tokens > Money.Zero ? session.Show(tokens) : null, coins > 0 ? $"{coins} of the chain's coin" : null];
            request.Print(
                new { address, tokens, Coin = coins },
                $"Sent {string.Join(" and ", sent.OfType<string>())} to {whom}.");
        });
    }

    /// <summary>A node finds its member by its key, so a second member with the same key could run none.</summary>
    private static Address NewOwner(ParseResult request, MarketSession session, Option<string> owner, string name)
    {
        if (request.GetValue(owner) is null && !request.IsAddressOrKey(name))
        {
            throw new BadInputException(
                $"{name} needs an owner.", "Give --owner the address that the member's `wallet address` prints.");
        }

        var address = request.AddressOf(request.GetValue(owner) ?? name, owner.Name);
        return session.OwnedBy(address, name) is { } other
            ? throw new RefusedException($"{address} already owns {session.Names[other]}. Each member needs a new key.")
            : address;
    }

    private static async Task<ContractCall> CoinAsync(
        MarketSession session, Address payee, decimal coins, CancellationToken cancellation)
    {
        const decimal WeiPerCoin = 1e18m;
        var wei = new BigInteger(coins * WeiPerCoin);
        var stock = await session.Contracts.Chain.BalanceAsync(session.Contracts.Operator, cancellation);
        return wei < stock
            ? ContractCall.Transfer(payee, wei)
            : throw new RefusedException(
                $"The operator holds only {(decimal)stock / WeiPerCoin:0.####} of the chain's coin. Send less.");
    }
}
