using System.CommandLine;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>All that the chain's logs say of one slot.</summary>
internal static class SlotCommand
{
    public static Command Create()
    {
        var given = new Argument<string>("SLOT") { Description = "Its number, from 0, or a local date and time." };
        var command = new Command(
            "slot", "Show a slot's prices, orders, fills and readings. Example: exchange wallet slot 12") { given };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var slot = session.Calendar.Parse(request.GetRequiredValue(given), given.Name);
            if (slot > session.OpenSlot)
            {
                throw new RefusedException(
                    $"Slot {slot} has not come yet. Slot {session.OpenSlot} is open for orders.");
            }

            var events = await session.History.EventsOfAsync(slot, session.Latest.Number, cancellation)
                .ToListAsync(cancellation);
            var view = Describe(session, slot, events, await session.Contracts.Registry.ZonesAsync(cancellation));
            request.Print(view, () => Show(session, view));
        });
    }

    private static SlotView Describe(MarketSession session, Slot slot, List<MarketEvent> events, Zone[] zones)
    {
        var cleared = events.OfType<Cleared>().FirstOrDefault();
        var pages = events.OfType<OrdersIncluded>().Where(page => page.Clearer == cleared?.Clearer).ToList();
        var included = pages.Skip(pages.FindLastIndex(page => page.Page == 0)).SelectMany(page => page.Orders);
        var readings = events.OfType<Settled>().SelectMany(settled => settled.Lines.Select(line => new ReadingView(
            session.NameOf(line.Participant),
            line.Net,
            line.Residual.Grid,
            line.Residual.Island,
            line.Residual.Paid - line.Standby,
            settled.ByDefault))).ToList();
        var status = slot == session.OpenSlot ? "open"
            : readings.Count > 0 ? "settled"
            : cleared is not null ? "cleared"
            : session.Latest.Time < session.Contracts.Schedule.ClearDeadline(slot) ? "clearing"
            : "not cleared";
        return new SlotView(
            slot,
            session.Calendar.Utc(slot),
            status,
            cleared is null ? null : session.NameOf(cleared.Clearer),
            cleared?.Fees ?? Money.Zero,
            [.. zones.Zip(
                cleared?.Zones ?? [],
                (zone, result) => new ZoneView(zone.Name, result.Price, result.Bought, result.Flow))],
            [
                .. (cleared?.Lines ?? []).Select(line => new TradeView(
                    session.NameOf(line.Owner),
                    Names.Of(line.Step.Kind),
                    line.Step.Energy,
                    line.Step.Price,
                    line.Filled,
                    line.Paid)),
            ],
            [
                .. included.Where(order => order.Verdict != Verdict.Accepted)
                    .Select(order => order.Verdict.Describe(session.NameOf(order.Participant))),
            ],
            [.. events.Select(happened => Delivery(session, happened)).OfType<DeliveryView>()],
            readings);
    }

    private static DeliveryView? Delivery(MarketSession session, MarketEvent happened) => happened switch
    {
        Delivered sent => new(
            $"agreement {sent.Id}",
            session.NameOf(sent.Buyer),
            session.NameOf(sent.Seller),
            sent.Energy,
            sent.Price,
            sent.Paid),
        ReservePaid paid => new(
            "reserve",
            session.NameOf(paid.Call.Buyer),
            session.NameOf(paid.Call.Provider),
            -paid.Answered,
            paid.Call.Price,
            paid.Paid),
        _ => null,
    };

    private static void Show(MarketSession session, SlotView view)
    {
        var pays = $">Pays ({session.Contracts.Currency})";
        Tables.Facts(
            ("Slot", $"{view.Slot} ({session.Calendar.Local(view.Slot)}), {view.Status}"),
            ("Cleared by", view.Clearer ?? "nobody"),
            ("Fees", session.Show(view.Fees)));
        Tables.Rows(
            ["Zone", ">Price", ">Bought (kWh)", ">Sent up (kWh)"],
            view.Zones.Select(zone => Row(zone.Name, zone.Price, zone.BoughtKwh, zone.FlowKwh)));
        Tables.Rows(
            ["Order of", "Side", ">kWh", ">Limit", ">Filled (kWh)", pays],
            view.Orders.Select(step => Row(step.Name, step.Side, step.Kwh, step.Price, step.FilledKwh, step.Pays)));
        view.VoidOrders.ForEach(Tables.Line);
        Tables.Rows(
            ["Delivery", "Buyer", "Seller", ">kWh", ">Price", pays],
            view.Deliveries.Select(sent => Row(sent.Under, sent.Buyer, sent.Seller, sent.Kwh, sent.Price, sent.Pays)));
        Tables.Rows(
            ["Reading of", ">Net (kWh)", ">From supplier", ">In island", pays, ""],
            view.Readings.Select(reading => Row(
                reading.Name,
                reading.NetKwh,
                reading.GridKwh,
                reading.IslandKwh,
                reading.Pays,
                reading.ByDefault ? "by default" : "")));
    }

    private static string[] Row(params object?[] cells) =>
    [
        .. cells.Select(cell => cell switch
        {
            Money money => Amounts.Show(money),
            Energy energy => Amounts.Show(energy),
            Price price => Amounts.Show(price),
            _ => $"{cell}",
        }),
    ];

    private sealed record SlotView(
        Slot Slot,
        string Time,
        string Status,
        string? Clearer,
        Money Fees,
        List<ZoneView> Zones,
        List<TradeView> Orders,
        List<string> VoidOrders,
        List<DeliveryView> Deliveries,
        List<ReadingView> Readings);

    private sealed record ZoneView(string Name, Price? Price, Energy BoughtKwh, Energy FlowKwh);

    private sealed record TradeView(string Name, string Side, Energy Kwh, Price Price, Energy FilledKwh, Money Pays);

    private sealed record DeliveryView(string Under, string Buyer, string Seller, Energy Kwh, Price Price, Money Pays);

    private sealed record ReadingView(
        string Name, Energy NetKwh, Energy GridKwh, Energy IslandKwh, Money Pays, bool ByDefault);
}
