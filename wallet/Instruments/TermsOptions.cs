using System.CommandLine;
using System.Security.Cryptography;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Instruments;

/// <summary>The options that spell out the period, quantity and price of a forward or an option.</summary>
/// <param name="priceName"><c>--price</c> or <c>--strike</c>.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TermsOptions(string priceName)
{
    private readonly Option<string> _power = Text("--kw", "KW", "The power, the same in every slot.");
    private readonly Option<string> _shape = Text(
        "--shape", "KW,KW,…", "In place of --kw: the power in each slot from the first, repeating.");

    private readonly Option<string> _price = Text(
        priceName, "PRICE", "For each kWh; with --per-degree, at the reference temperature.", required: true);

    private readonly Option<string> _from = Text(
        "--from", "WHEN", "The first slot: a time, a number, or +2h from now. Default: the open slot.");

    private readonly Option<string> _length = Text("--for", "LENGTH", "How long it runs, as 4h or 7d.", required: true);
    private readonly Option<string> _perDegree = Text(
        "--per-degree", "PRICE", "Adds this for each °C above --reference. It needs --min and --max.");

    private readonly Option<string> _reference = Text(
        "--reference", "CELSIUS", "The temperature at which the price holds, and when the oracle is silent.");

    private readonly Option<string> _min = Text("--min", "PRICE", "The lowest that an indexed price can go.");
    private readonly Option<string> _max = Text("--max", "PRICE", "The highest that an indexed price can go.");

    public IEnumerable<Option> All => [_power, _shape, _price, _from, _length, _perDegree, _reference, _min, _max];

    /// <summary>Reads a slot whose gate is still to come: as the calendar does, or so long from the open one.</summary>
    public static Slot ReadSlot(MarketSession session, string text, string place)
    {
        var slot = text is ['+', .. var wait]
            ? session.OpenSlot + ReadSlots(session, wait, place)
            : session.Calendar.Parse(text, place);
        return slot >= session.OpenSlot ? slot : throw new RefusedException(
            $"The gate of {session.Calendar.Describe(slot)} has closed. "
            + $"Give {place} {session.Calendar.Describe(session.OpenSlot)} or later.");
    }

    /// <summary>Reads a length of time that is a whole number of slots.</summary>
    public static int ReadSlots(MarketSession session, string text, string place)
    {
        var seconds = session.Contracts.Rules.SlotSeconds;
        var (slots, rest) = Math.DivRem(Amounts.ParseSeconds(text, place), seconds);
        var slot = Amounts.ShowSeconds(seconds);
        return rest > 0
            ? throw new BadInputException($"{text} is not a whole number of slots.", $"A slot is {slot}.", place)
            : slots <= Escrow.MaxSlots
                ? slots
                : throw new BadInputException($"{text} is more than {Escrow.MaxSlots:N0} slots.", file: place);
    }

    public Agreement Read(ParseResult request, MarketSession session, AgreementKind kind, int buyer, int seller)
    {
        var slots = ReadSlots(session, request.GetRequiredValue(_length), _length.Name);
        var (shape, price) = (ReadShape(request, session.Contracts.Rules.SlotSeconds, slots), ReadPrice(request));
        var first = request.GetValue(_from) is { } text ? ReadSlot(session, text, _from.Name) : session.OpenSlot;
        var terms = new Agreement(kind, buyer, seller, first, slots, shape, price)
        {
            Nonce = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))),
        };
        return Collateral.IsPossible(terms)
            ? terms
            : throw new BadInputException("No account could hold the collateral for so much energy at that price.");
    }

    private Energy[] ReadShape(ParseResult request, int slotSeconds, int slots)
    {
        var (place, powers) = (request.GetValue(_power), request.GetValue(_shape)) switch
        {
            ({ } flat, null) => (_power.Name, [flat]),
            (null, { } list) => (_shape.Name, list.Split(',')),
            _ => throw new BadInputException($"Give the quantity with either {_power.Name} or {_shape.Name}."),
        };
        if (powers.Length > Math.Min(slots, Agreement.MaxShape))
        {
            throw new BadInputException(
                $"The shape has {powers.Length} values, for {Names.Count(slots, "slot")}.",
                $"Give at most one for each slot, and at most {Agreement.MaxShape}.",
                place);
        }

        Energy[] shape = [.. powers.Select(power => Amounts.ParsePower(power, slotSeconds, place))];
        return shape.Max() > Energy.Zero
            ? shape
            : throw new BadInputException("That is no energy at all.", "A slot needs at least a watt-hour.", place);
    }

    private IndexedPrice ReadPrice(ParseResult request)
    {
        var price = Price(_price);
        Option<string>[] index = [_perDegree, _reference, _min, _max];
        var missing = index.Where(option => request.GetValue(option) is null).Select(option => option.Name).ToList();
        if (missing.Count == index.Length)
        {
            return IndexedPrice.Fixed(price);
        }

        if (missing.Count > 0)
        {
            throw new BadInputException($"A price that follows the temperature also needs {Names.Some(missing)}.");
        }

        var reference = Amounts.Parse(request.GetRequiredValue(_reference), _reference.Name, 3, -100, 100);
        var indexed =
            new IndexedPrice(price, Price(_perDegree), new((int)(reference * 1000)), Price(_min), Price(_max));
        return indexed.Min <= price && price <= indexed.Max
            ? indexed
            : throw new BadInputException($"It must lie from {_min.Name} to {_max.Name}.", file: _price.Name);

        Price Price(Option<string> option) => Amounts.ParsePrice(request.GetRequiredValue(option), option.Name);
    }
}
