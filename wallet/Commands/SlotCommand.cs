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
            var zones = await session.Contracts.Registry.ZonesAsync(cancellation);
            var readings = new SlotReadings(session, events);
            var voidOrders = await VoidOrdersAsync(session, events, cancellation);
            var view = Describe(session, slot, events, zones, voidOrders, readings);
            request.Print(view, () => Show(session, view, readings.Remarks));
        });
    }

    private static async Task<List<string>> VoidOrdersAsync(
        MarketSession session, List<MarketEvent> events, CancellationToken cancellation)
    {
        var cleared = events.OfType<Cleared>().FirstOrDefault();
        var pages = events.OfType<OrdersIncluded>().Where(page => page.Clearer == cleared?.Clearer).ToList();
        var included = pages.Skip(pages.FindLastIndex(page => page.Page == 0)).SelectMany(page => page.Orders);
        List<string> causes = [];
        foreach (var order in included.Where(order => order.Verdict != Verdict.Accepted))
        {
            var cause = await VoidOrders.CauseAsync(session.Contracts, cleared!, order, cancellation);
            causes.Add(cause.Describe(session.NameOf(order.Participant)));
        }

        return causes;
    }

    private static SlotView Describe(
        MarketSession session,
        Slot slot,
        List<MarketEvent> events,
        Zone[] zones,
        List<string> voidOrders,
        SlotReadings readings)
    {
        var cleared = events.OfType<Cleared>().FirstOrDefault();
        var status = slot == session.OpenSlot ? "open"
            : readings.Readings.Count > 0 ? "settled"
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
            voidOrders,
            [.. events.Select(happened => Delivery(session, happened)).OfType<DeliveryView>()],
            readings.Readings,
            readings.Corrections,
            [
                .. events.OfType<Shared>().SelectMany(page => page.Lines).Select(line => new SharedView(
                    session.NameOf(line.Participant),
                    line.Allotment.Energy,
                    line.Allotment.Price,
                    line.Allotment.Saving)),
            ]);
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

    private static void Show(MarketSession session, SlotView view, IEnumerable<string> remarks)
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
            view.Readings.Zip(remarks, (reading, remark) => Row(
                reading.Name, reading.NetKwh, reading.GridKwh, reading.IslandKwh, reading.Pays, remark)));
        Tables.Rows(
            ["Correction of", "Was from", ">Was (kWh)", "Now from", ">Now (kWh)", pays],
            view.Corrections.Select(one => Row(one.Name, one.WasSource, one.WasKwh, one.Source, one.NetKwh, one.Pays)));
        Tables.Rows(
            ["Then shared", ">Got (kWh)", ">Price", $">Saves ({session.Contracts.Currency})"],
            view.Shared.Select(one => Row(one.Name, one.Kwh, one.Price, one.Saves)));
    }

    private static string[] Row(params object?[] cells) =>
    [
        .. cells.Select(cell => cell switch
        {
            Money money => Amounts.Show(money),
            Energy energy => Amounts.Show(energy),
            Price price => Amounts.Show(price),
            ReadingSource source => Names.Of(source),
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
        List<ReadingView> Readings,
        List<CorrectionView> Corrections,
        List<SharedView> Shared);

    private sealed record SharedView(string Name, Energy Kwh, Price Price, Money Saves);

    private sealed record ZoneView(string Name, Price? Price, Energy BoughtKwh, Energy FlowKwh);

    private sealed record TradeView(string Name, string Side, Energy Kwh, Price Price, Energy FilledKwh, Money Pays);

    private sealed record DeliveryView(string Under, string Buyer, string Seller, Energy Kwh, Price Price, Money Pays);
}
