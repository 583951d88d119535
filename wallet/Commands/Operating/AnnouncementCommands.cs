using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>
/// What the operator announces for slots to come. Whatever an announcement leaves out stays as it is.
/// </summary>
internal static class AnnouncementCommands
{
    public static Command Tariff()
    {
        var given = new Argument<string>("NAME") { Description = "The tariff; `wallet market` lists them." };
        var import = Text("--import", "PRICE", "What the supplier charges for a kWh.");
        var export = Text("--export", "PRICE", "What the supplier pays for a kWh.");
        var standing = Text("--standing", "AMOUNT", "A fixed charge a day.");
        var supplier = Text("--supplier", "ADDRESS", "Adds the tariff, with this address or key as its supplier.");
        var from = From();
        var command = new Command(
            "tariff", "Publish a tariff's prices. Example: exchange wallet operator tariff standard --import 0.32")
        {
            given, import, export, standing, from, supplier,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var (name, registry) = (request.NewName(given), session.Contracts.Registry);
            var known = (await registry.TariffsAsync(cancellation)).Select(tariff => tariff.Name).ToList();
            var newSupplier = request.Read(supplier, request.AddressOf);
            var number = Find("tariff", name, known, adding: newSupplier is not null, supplier);
            RequireOneOf(request, import, export, standing, from);
            var slot = FirstSlot(request, session, from, number is null ? 0 : session.Contracts.Schedule.NoticeSlots);
            Rate? before = number is null ? null : await registry.RateAsync(number.Value, slot, cancellation);
            var rate = new Rate(
                request.Read(import, Amounts.ParsePrice) ?? before?.Import ?? throw Missing(import),
                request.Read(export, Amounts.ParsePrice) ?? before?.Export ?? throw Missing(export),
                request.Read(standing, MemberCommands.ParseDaily) ?? before?.StandingPerDay ?? Money.Zero);
            var calls = newSupplier is { } address
                ? [registry.AddTariffs([(new Tariff(name, address), rate)])]
                : registry.PublishRates([(number!.Value, slot, rate)]);
            await session.SendAsync(request.Operator(session), calls, cancellation);
            request.Print(
                new { name, FromSlot = slot, rate.Import, rate.Export, rate.StandingPerDay },
                $"From {session.Calendar.Describe(slot)} on, {name} charges {session.Show(rate.Import)} and "
                + $"{session.Show(rate.StandingPerDay)} a day, and pays {session.Show(rate.Export)}.");
            if (rate.Export > rate.Import)
            {
                Output.Warn("It pays more than it charges. If the prices were swapped, publish them again.");
            }
        });

        static BadInputException Missing(Option option) => new("A new tariff needs this price.", file: option.Name);
    }

    public static Command Zone()
    {
        var given = new Argument<string>("NAME") { Description = "The zone; `wallet zones` lists them." };
        var parent = Text("--parent", "NAME", "Adds the zone, below this one.");
        var limit = Text("--limit-kw", "KW", "The most that peers may send over its link, each way.");
        var fee = Text("--fee", "PRICE", "What each kWh pays to cross its link.");
        var state = Text("--link", holds: null, "Whether its link is out of service.")
            .AcceptOnlyFromAmong("cut", "restored");
        var from = From();
        var command = new Command(
            "zone", "Add a zone or change its link. Example: exchange wallet operator zone hill --link cut")
        {
            given, limit, fee, state, from, parent,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var (name, market) = (request.NewName(given), session.Contracts);
            var zones = await market.Registry.ZonesAsync(cancellation);
            var known = zones.Select(zone => zone.Name).ToList();
            var above = request.Read(parent, (text, place) => Names.IndexOf("zone", text, known, place));
            var number = Find("zone", name, known, adding: above is not null, parent);
            RequireOneOf(request, limit, fee, state, from, parent);
            var newFee = request.Read(fee, Amounts.ParsePrice);
            var slot = FirstSlot(
                request, session, from, number is null || newFee is null ? 0 : market.Schedule.NoticeSlots);
            var before = number is null ? Link.Free : await market.Registry.LinkAsync(number.Value, slot, cancellation);
            var room = request.Read(limit, (text, place) => Amounts.ParsePower(text, market.Rules.SlotSeconds, place));
            var link = new Link(
                room ?? before.Up,
                room ?? before.Down,
                newFee < Price.Zero
                    ? throw new BadInputException("A fee cannot be negative.", file: fee.Name)
                    : newFee ?? before.Fee,
                request.GetValue(state) is { } word ? word == "cut" : before.Cut);
            var calls = above is { } index
                ? [market.Registry.AddZones(zones.Length, [(new Zone(name, index, zones[index].Carrier), link)])]
                : market.Registry.PublishLinks([(number!.Value, slot, link)]);
            await session.SendAsync(request.Operator(session), calls, cancellation);
            request.Print(
                new { name, FromSlot = slot, link.Fee, link.Cut },
                $"From {session.Calendar.Describe(slot)} on, "
                + $"the link above {name} is {(link.Cut ? "cut" : "in service")}, "
                + $"with a fee of {session.Show(link.Fee)}.");
        });
    }

    public static Command Oracle()
    {
        var given = new Argument<string>("ADDRESS") { Description = "An address or a key." };
        var command = new Command(
            "oracle",
            "Name the key that signs temperatures for indexed forwards. Example: exchange wallet operator oracle 0x…")
        {
            given,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var oracle = request.AddressOf(request.GetRequiredValue(given), given.Name);
            await session.SendAsync(
                request.Operator(session), [session.Contracts.Registry.SetOracle(oracle)], cancellation);
            request.Print(new { oracle }, $"{oracle} signs the temperatures.");
        });
    }

    private static Option<string> From() =>
        Text("--from", "WHEN", "The first slot: a number, or a local date or time. By default the earliest allowed.");

    /// <summary>Even an announcement of no change would replace those that were made for later slots.</summary>
    private static void RequireOneOf(ParseResult request, params Option<string>[] changes)
    {
        if (changes.All(option => request.GetValue(option) is null))
        {
            var names = string.Join(", ", changes.Select(option => option.Name));
            throw new BadInputException("There is nothing to announce.", $"Give one of {names}.");
        }
    }

    private static Slot FirstSlot(ParseResult request, MarketSession session, Option<string> from, int noticeSlots) =>
        request.Read(from, session.Calendar.Parse) ?? session.OpenSlot + noticeSlots;

    /// <summary>
    /// The number of the thing to change, or null to add it. Adding is explicit, so a typing error adds nothing.
    /// </summary>
    private static int? Find(string thing, string name, List<string> known, bool adding, Option addsIt)
    {
        if (!adding)
        {
            return known.Contains(name)
                ? known.IndexOf(name)
                : throw new BadInputException(
                    $"There is no {thing} named \"{name}\".",
                    $"Choose from {Names.Some(known)}, or add it with {addsIt.Name}.");
        }

        return known.Contains(name)
            ? throw new RefusedException(
                $"There is already a {thing} named {name}. Leave out {addsIt.Name} to change it.")
            : null;
    }
}
