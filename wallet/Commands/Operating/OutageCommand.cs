using System.CommandLine;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using Exchange.Wallet.Threading;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>
/// Tells the market when a link failed or came back. Slots that have been traded get a report, which stops their trades
/// across the link. Slots that are still open get an announcement.
/// </summary>
internal sealed class OutageCommand(MarketSession session, Key key, int zone, long? from, long? to)
{
    /// <summary>The exchange forgets a slot's trades two slots later, and the open slot may be two ahead.</summary>
    private const int SlotsInReach = 4;

    private readonly MarketContracts _market = session.Contracts;
    private readonly int _length = session.Contracts.Rules.SlotSeconds;

    /// <summary>The link's cuts before this second stand, and those after it are replaced.</summary>
    private long Start => from ?? to!.Value;

    public static Command Create()
    {
        var given = new Argument<string>("ZONE") { Description = "The zone below the link; at the root, the grid." };
        var from = Text("--from", "TIME", "When the link failed: now, 18:20 or 2026-06-01T18:20:30.");
        var to = Text("--to", "TIME", "When it came back. Without this, it stays cut.");
        var command = new Command(
            "outage",
            "Report that a link failed or came back inside a slot. "
            + "Example: exchange wallet operator outage hill --from 18:20")
        {
            given, from, to,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            Version1.Refuse(session.Contracts, "report an outage inside a slot");
            var zones = await session.Contracts.Registry.ZonesAsync(cancellation);
            var name = request.GetRequiredValue(given);
            var zone = Names.IndexOf("zone", name, zones.Select(known => known.Name), given.Name);
            var (failed, restored) = (Second(request, session, from), Second(request, session, to));
            if ((failed ?? restored) is null || restored < failed)
            {
                throw new BadInputException(
                    failed is null ? "The outage has no time." : "The outage ends before it begins.",
                    "Give --from when the link fails, --to when it comes back, or both.");
            }

            var outage = new OutageCommand(session, request.Operator(session), zone, failed, restored);
            await outage.RunAsync(request, name, zones.Length, cancellation);
        });
    }

    private static long? Second(ParseResult request, MarketSession session, Option<string> option)
    {
        var (calendar, now) = (session.Calendar, session.Latest.Time);
        var second = request.Read(option, (text, place) => calendar.ParseSecond(text, place, now));
        return second is null || second <= calendar.SecondAt(now) ? second : throw new BadInputException(
            $"That time is still to come: the chain's clock shows {calendar.DescribeSecond(calendar.SecondAt(now))}.",
            "Give now, or announce a planned outage with `exchange wallet operator zone`.",
            option.Name);
    }

    private async Task RunAsync(ParseResult request, string name, int zones, CancellationToken cancellation)
    {
        var (open, isCut) = (session.OpenSlot, to is null);
        var link = await _market.Registry.LinkAsync(zone, open, cancellation);
        if (link.Cut != isCut)
        {
            await session.SendAsync(
                key, _market.Registry.PublishLinks([(zone, open, link with { Cut = isCut })]), cancellation);
        }

        List<Slot> reported = [];
        var first = new Slot((int)(Math.Max(0, Start) / _length));
        Slot? missed = open - first > SlotsInReach ? open - SlotsInReach - 1 : null;
        for (var slot = missed + 1 ?? first; slot < open; slot++)
        {
            try
            {
                reported.AddRange(await ReportAsync(slot, zones, cancellation) ? [slot] : []);
            }
            catch (RevertedException error) when (error.Is<TooLateError>())
            {
                missed = slot;
            }
        }

        var late = missed is { } last
            ? $"It is too late to report on {session.Calendar.Describe(last)} or before, so those trades stand."
            : null;
        if (late is not null && reported.Count == 0 && link.Cut == isCut)
        {
            throw new RefusedException($"{late} A report must come before the slot's first reading settles.");
        }

        var reports = reported.Count == 0
            ? ""
            : $"Reported the outages of {string.Join(" and ", reported.Select(session.Calendar.Describe))}. ";
        request.Print(
            new { name, ReportedSlots = reported, LastMissedSlot = missed, FromSlot = open, Cut = isCut },
            $"{reports}From {session.Calendar.Describe(open)} on, the link above {name} is "
            + (isCut ? "cut. Report its return with --to." : "in service."));
        if (late is not null)
        {
            Output.Warn(late);
        }
    }

    /// <returns>False if the market knew it already.</returns>
    private async Task<bool> ReportAsync(Slot slot, int zones, CancellationToken cancellation)
    {
        var known = await KnownCutsAsync(slot, zones, cancellation);
        var cuts = Revise(known, slot);
        if (cuts.ToHashSet().SetEquals(known))
        {
            return false;
        }

        await Polling.UntilAsync(
            () => _market.Exchange.IsFinalAsync(slot, cancellation),
            $"Waiting for slot {slot} to be cleared.",
            cancellation);
        var events = await EventsAsync(slot, cancellation);
        var trades = OutagesContract.TradesOf(events.OfType<Delivered>(), events.OfType<Cleared>().SingleOrDefault());
        var calls = _market.Outages!.Report(slot, cuts, trades, member => session.Members[member].Terms.Zone, zones);
        return (await session.SendAsync(key, calls, cancellation)).OfType<OutageReported>().Any()
            ? true
            : throw new RefusedException(
                $"The chain's server lacks some trades of slot {slot}, so the report does not count. "
                + "Name one that keeps all logs with --rpc.");
    }

    /// <summary>A report replaces all that was reported or announced for its slot, so it has to repeat that.</summary>
    private async Task<IReadOnlyList<LinkCut>> KnownCutsAsync(Slot slot, int zones, CancellationToken cancellation)
    {
        if ((await EventsAsync(slot, cancellation)).OfType<OutageReported>().LastOrDefault() is { } report)
        {
            return report.Cuts;
        }

        var links = await Task.WhenAll(
            Enumerable.Range(0, zones).Select(number => _market.Registry.LinkAsync(number, slot, cancellation)));
        return [.. links.Index().Where(link => link.Item.Cut).Select(link => new LinkCut(link.Index, 0, _length))];
    }

    private List<LinkCut> Revise(IReadOnlyList<LinkCut> known, Slot slot)
    {
        var start = Within(Start);
        List<LinkCut> cuts =
        [
            .. known.Select(cut => cut.Zone == zone ? cut with { To = Math.Min(cut.To, start) } : cut),
            new LinkCut(zone, start, to is { } end ? Within(end) : _length),
        ];
        return cuts.FindAll(cut => cut.From < cut.To);

        int Within(long second) => (int)Math.Clamp(second - ((long)slot.Number * _length), 0, _length);
    }

    private async Task<List<MarketEvent>> EventsAsync(Slot slot, CancellationToken cancellation) =>
        await session.History.EventsOfAsync(slot, await _market.Chain.BlockNumberAsync(cancellation), cancellation)
            .ToListAsync(cancellation);
}
