using System.CommandLine;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>The market's present state, which anyone can read without a key.</summary>
internal static class ViewCommands
{
    public static Command[] Create() =>
    [
        new Command("market", "Show the market's rules, clock, tariffs and contracts.").OnMarket(MarketAsync),
        new Command("participants", "List the members with their zones, tariffs, deposits and ratings.")
            .OnMarket(ParticipantsAsync),
        new Command("zones", "List the zones with their links and latest prices.").OnMarket(ZonesAsync),
        new Command("ratings", "List how often each member traded, and how much of its sales it delivered.")
            .OnMarket(RatingsAsync),
    ];

    private static async Task MarketAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var (market, rules, open) = (session.Contracts, session.Contracts.Rules, session.OpenSlot);
        var registered = await market.Registry.TariffsAsync(cancellation);
        var tariffs = await Task.WhenAll(registered.Select(async (tariff, number) =>
        {
            var rate = await market.Registry.RateAsync(number, open, cancellation);
            return new { tariff.Name, rate.Import, rate.Export, rate.StandingPerDay, tariff.Supplier };
        }));
        var sharing = market.Sharing is not { } module ? null : new
        {
            module.Rules.Key,
            module.Rules.Scope,
            Price = await module.PriceInAsync(open, cancellation),
            module.Window,
            module.Address,
        };
        var document = new
        {
            session.Deployment.Name,
            rules.Version,
            market.Currency,
            rules.Mechanism,
            rules.Ties,
            sharing,
            rules.EmergencyCap,
            rules.SlotSeconds,
            OpenSlot = open,
            OpenSlotTime = session.Calendar.Utc(open),
            LastCleared = await market.Exchange.LastClearedAsync(cancellation),
            Participants = session.Members.Count,
            Clearers = (await market.Clearing.TurnsAsync(open, cancellation)).Select(session.NameOf).ToList(),
            market.ClearerTerms,
            TokensHeld = await market.Token.BalanceAsync(market.Exchange.Address, cancellation),
            tariffs,
            ChainId = await market.Chain.ChainIdAsync(cancellation),
            market.Operator,
            market.OperatorHouse,
            Successor = await new Role(market.Registry).SuccessorAsync(cancellation),
            Exchange = market.Exchange.Address,
            Token = market.Token.Address,
            Registry = market.Registry.Address,
            Clearing = market.Clearing.Address,
            Forwards = market.Forwards.Address,
            Reserves = market.Reserves.Address,
            market.Schedule,
        };
        request.Print(document, () =>
        {
            Tables.Facts(
                ("Market", $"{document.Name ?? "Unnamed"}, {Names.Count(document.Participants, "participant")}"),
                ("Auction", rules.Mechanism == Mechanism.None
                    ? "none"
                    : $"{Names.Of(rules.Mechanism)}, ties {Names.Of(rules.Ties)}"),
                ("Sharing", sharing is null
                    ? "none"
                    : $"{Names.Of(sharing.Key)} key, by {Names.Of(sharing.Scope)}, at {session.Show(sharing.Price)}"),
                ("Emergency cap", session.Show(rules.EmergencyCap)),
                ("Slot", Amounts.ShowSeconds(rules.SlotSeconds)),
                ("Notice", Names.Count(market.Schedule.NoticeSlots, "slot")),
                ("Open for orders", $"{session.Calendar.Describe(open)}, times in {session.Calendar.Zone.Id}"),
                ("Last cleared", document.LastCleared is { } last ? session.Calendar.Describe(last) : "none"),
                ("Clearers in turn", document.Clearers.Count == 0 ? "none" : Names.Some(document.Clearers)),
                ("Clearer's bond", session.Show(market.ClearerTerms.Bond)),
                ("Tokens held", session.Show(document.TokensHeld)),
                ("Exchange", $"{document.Exchange} on chain {document.ChainId}, version {rules.Version}"),
                ("Token", $"{document.Token}"),
                ("Operator", $"{document.Operator}{(document.Successor is { } next ? $", offered to {next}" : "")}"));
            Tables.Rows(
                ["Tariff", $">Import ({market.Currency}/kWh)", ">Export", ">Standing charge a day"],
                tariffs.Select(tariff => new[]
                {
                    tariff.Name,
                    Amounts.Show(tariff.Import),
                    Amounts.Show(tariff.Export),
                    Amounts.Show(tariff.StandingPerDay),
                }));
        });
    }

    private static async Task ParticipantsAsync(
        ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var market = session.Contracts;
        var zones = await market.Registry.ZonesAsync(cancellation);
        var tariffs = await market.Registry.TariffsAsync(cancellation);
        var clearers = await market.Clearing.RotationAsync(session.OpenSlot, cancellation);
        var accounts = await market.Exchange.AccountsAsync(Enumerable.Range(0, session.Members.Count), cancellation);
        var ratings = await RatingsIfKeptAsync(session, cancellation);
        var participants = session.Members.Select((member, number) => new
        {
            number,
            Name = session.Names[number],
            Address = member.Owner,
            member.Meter,
            Zone = zones[member.Terms.Zone].Name,
            Tariff = tariffs[member.Terms.Tariff].Name,
            Tier = member.Terms.Tier > 0 ? member.Terms.Tier : (int?)null,
            Deposit = accounts[number].Balance,
            Locked = accounts[number].Total - accounts[number].Balance,
            Status = StatusOf(accounts[number], session.OpenSlot),
            Clearer = clearers.Contains(number),
            ratings?[number].Trades,
            Rating = ratings?[number].Share,
            member.Url,
        }).ToList();
        request.Print(new { market.Currency, participants }, () => Tables.Rows(
            [
                "Name", "Zone", "Tariff", ">Tier", $">Deposit ({market.Currency})", ">Locked", ">Trades", ">Rating",
                "Status",
            ],
            participants.Select(member => new[]
            {
                member.Name,
                member.Zone,
                member.Tariff,
                $"{member.Tier}",
                Amounts.Show(member.Deposit),
                Amounts.Show(member.Locked),
                $"{member.Trades}",
                $"{member.Rating:0.00 %}",
                member.Status + (member.Clearer ? ", clearer" : ""),
            })));
    }

    /// <summary>The rest of the list needs no history, so a server that has dropped it can still give that.</summary>
    private static async Task<Ratings?> RatingsIfKeptAsync(MarketSession session, CancellationToken cancellation)
    {
        try
        {
            return await Ratings.ReadAsync(session, cancellation);
        }
        catch (RefusedException error) when (error is not ChainUnreachableException)
        {
            Output.Warn($"Ratings are left out. {error.Message}");
            return null;
        }
    }

    private static string StatusOf(AccountState account, Slot open) => account switch
    {
        { Open: false } => "no deposit yet",
        { HasLeft: true } => "left",
        { Until: not null } => "leaving",
        _ when account.Balance < Money.Zero => "in debt",
        _ when account.NextReading + 2 < open => "readings missing",
        _ => "active",
    };

    private static async Task ZonesAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var market = session.Contracts;
        var all = await market.Registry.ZonesAsync(cancellation);
        var cleared = await market.Exchange.LastClearedAsync(cancellation) is { } slot
            ? await session.History.EventsOfAsync(slot, session.Latest.Number, cancellation)
                .OfType<Cleared>().FirstOrDefaultAsync(cancellation)
            : null;
        var zones = await Task.WhenAll(all.Select(async (zone, number) =>
        {
            var link = await market.Registry.LinkAsync(number, session.OpenSlot, cancellation);
            return new
            {
                zone.Name,
                Parent = zone.Parent == Zone.NoParent ? null : all[zone.Parent].Name,
                zone.Carrier,
                Participants = session.Members.Count(member => member.Terms.Zone == number),
                LimitUpKw = Kilowatts(link.Up),
                LimitDownKw = Kilowatts(link.Down),
                link.Fee,
                link.Cut,
                cleared?.Zones.ElementAtOrDefault(number).Price,
            };
        }));
        request.Print(new { market.Currency, PriceSlot = cleared?.Slot, zones }, () => Tables.Rows(
            [
                "Zone",
                "Parent",
                "Carrier",
                ">Members",
                ">Limit (kW)",
                ">Fee",
                "Link",
                $">Last price ({market.Currency}/kWh)",
            ],
            zones.Select(zone => new[]
            {
                zone.Name,
                zone.Parent ?? "",
                Names.Of(zone.Carrier),
                $"{zone.Participants}",
                zone.Parent is null ? "" : Limits(zone.LimitUpKw, zone.LimitDownKw),
                zone.Parent is null ? "" : Amounts.Show(zone.Fee),
                zone.Cut ? "cut" : "in service",
                Amounts.Show(zone.Price),
            })));

        static string Limits(decimal? up, decimal? down) =>
            up == down ? Limit(up) : $"{Limit(up)} up, {Limit(down)} down";
        static string Limit(decimal? kilowatts) => kilowatts is null ? "none" : $"{kilowatts:0.###}";
        decimal? Kilowatts(Energy limit) =>
            limit >= Link.NoLimit ? null : Math.Round(limit.KilowattHours * 3600 / market.Rules.SlotSeconds, 3);
    }

    private static async Task RatingsAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var all = await Ratings.ReadAsync(session, cancellation);
        var ratings = session.Names.Select((name, number) => new
        {
            name,
            all[number].Trades,
            PromisedKwh = all[number].Promised,
            DeliveredKwh = all[number].Delivered,
            all[number].Share,
        }).ToList();
        request.Print(new { ratings }, () => Tables.Rows(
            ["Name", ">Trades", ">Promised (kWh)", ">Delivered (kWh)", ">Share"],
            ratings.Select(rating => new[]
            {
                rating.name,
                $"{rating.Trades}",
                Amounts.Show(rating.PromisedKwh),
                Amounts.Show(rating.DeliveredKwh),
                $"{rating.Share:0.00 %}",
            })));
    }
}
