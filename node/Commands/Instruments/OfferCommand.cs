using System.CommandLine;
using Exchange.Bindings;
using Exchange.Node.Offers;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Node.Commands.Instruments;

/// <summary><c>forward offer</c>, <c>option offer</c> and <c>option quote</c>.</summary>
internal sealed class OfferCommand(string priceName)
{
    private const string Fair = "fair";

    private readonly TermsOptions _terms = new(priceName);
    private readonly DemandOptions _demand = new("taker");
    private readonly Argument<string> _side = new Argument<string>("SIDE").AcceptOnlyFromAmong("buy", "sell");
    private readonly Argument<string> _kind = new Argument<string>("KIND")
    {
        Description = "A call is the right to buy energy, and a put the right to sell it.",
    }.AcceptOnlyFromAmong("call", "put");

    private readonly Option<string> _to =
        Text("--to", "NAME", "The one member that may see and take it. Default: any.");

    private readonly Option<string> _expires = Text(
        "--expires", "WHEN", "The last slot before whose gate it can be taken. Default: its first.");

    private readonly Option<string> _premium = Text(
        "--premium", "AMOUNT", $"What the holder pays at signing, in all; `{Fair}` takes what `quote` suggests.");

    private readonly Option<int> _seed = new("--seed")
    {
        HelpName = "N",
        Description = "The seed of the simulated prices.",
        DefaultValueFactory = _ => FairPremium.DefaultSeed,
    };

    public static Command OfForward()
    {
        var self = new OfferCommand("--price");
        self._side.Description = "Whether you buy the energy or sell it.";
        var command = new Command(
            "offer",
            "Offer a forward to one member or to all. Example: "
            + "exchange wallet forward offer sell --kw 1.5 --price 0.15 --from +2h --for 4h --as farm")
        {
            self._side,
        };
        return With(command, [.. self._terms.All, self._to, self._expires, .. self._demand.All])
            .SetInstrumentAction(InstrumentCommands.ForwardWord, self.OfferAsync);
    }

    public static Command OfOption()
    {
        var self = new OfferCommand("--strike");
        self._side.Description = "Whether you buy the option and hold it, or sell it and are its writer.";
        var command = new Command(
            "offer",
            "Offer an option to one member or to all. Example: "
            + "exchange wallet option offer sell call --kw 2 --strike 0.20 --premium fair --for 1d --as farm")
        {
            self._side, self._kind, self._premium,
        };
        return With(command, [.. self._terms.All, self._to, self._expires, .. self._demand.All, self._seed])
            .SetInstrumentAction(InstrumentCommands.OptionWord, self.OfferAsync);
    }

    public static Command Quote()
    {
        var self = new OfferCommand("--strike");
        var command = new Command(
            "quote",
            "Suggest a fair premium from simulated prices, for a holder in the member's zone and tariff. Example: "
            + "exchange wallet option quote call --kw 2 --strike 0.20 --for 1d --as shop")
        {
            self._kind,
        };
        return With(command, [.. self._terms.All, self._seed])
            .SetInstrumentAction(InstrumentCommands.OptionWord, self.QuoteAsync);
    }

    public static (string Label, string Value)[] Facts(InstrumentContext context, PremiumEstimate? fair) => fair is null
        ? []
        :
        [
            ("Fair premium", $"{context.Session.Show(fair.Premium)}; nine paths in ten pay from "
                + $"{Amounts.Show(fair.Low)} to {Amounts.Show(fair.High)}"),
            ("Method", fair.Method),
        ];

    /// <summary>Values an option for its holder or, while that could be anyone, for a member like its writer.</summary>
    public static async Task<PremiumEstimate?> EstimateAsync(
        InstrumentContext context, Agreement terms, int seed, CancellationToken cancellation)
    {
        var member = terms.Holder == AgreementMessage.Anyone ? terms.Writer : terms.Holder;
        return context.IsForOptions
            ? await FairPremium.EstimateAsync(context.Session, terms, member, seed, cancellation)
            : null;
    }

    private static Command With(Command command, Option[] options)
    {
        Array.ForEach(options, command.Add);
        return command;
    }

    private async Task QuoteAsync(InstrumentContext context, CancellationToken cancellation)
    {
        var (request, holder) = (context.Request, context.Request.Subject(context.Session));
        var terms = ReadTerms(context, holder, AgreementMessage.Anyone);
        var fair = await EstimateAsync(context, terms, request.GetValue(_seed), cancellation);
        request.Print(fair, () => Tables.Facts(Facts(context, fair)));
    }

    private async Task OfferAsync(InstrumentContext context, CancellationToken cancellation)
    {
        var (request, session) = (context.Request, context.Session);
        var other = request.GetValue(_to) is { } name ? session.Participant(name, _to.Name) : AgreementMessage.Anyone;
        var terms = request.GetValue(_side) == "buy"
            ? ReadTerms(context, context.Me, other)
            : ReadTerms(context, other, context.Me);
        terms = terms with { Expires = ReadExpiry(context, terms.First) };
        var demand = _demand.Read(request);
        await Collateral.RequirePartiesAsync(session, terms, cancellation);
        PremiumEstimate? fair = null;
        if (context.IsForOptions)
        {
            fair = await EstimateAsync(context, terms, request.GetValue(_seed), cancellation);
            terms = terms with { Premium = ReadPremium(context, fair!.Premium) };
        }

        var collateral = await Collateral.RequireAsync(session, terms, context.Me, cancellation);
        var draft = new Offer(context.Me, 0, terms, demand);
        var reply = await context.AskNodeAsync(
            new() { Make = new Signed<Offer>(draft, default).ToWire() }, cancellation);
        var view = new OfferView(context, draft with { Number = reply.Number }, new Deals());
        request.Print(view.With(new { collateral, FairPremium = fair }), () => Tables.Facts(
        [
            .. view.Facts(),
            ("Collateral", $"{session.Show(collateral)} of {view.Maker}, {Collateral.When(session, terms)}"),
            .. Facts(context, fair),
            ("To take it", $"exchange wallet {context.Word} accept {view.Offer}"),
        ]));
    }

    /// <summary>Whoever buys a forward or a call buys the energy, and whoever buys a put sells it.</summary>
    private Agreement ReadTerms(InstrumentContext context, int buys, int sells) =>
        (context.IsForOptions ? context.Request.GetValue(_kind) : null) switch
        {
            null => _terms.Read(context.Request, context.Session, AgreementKind.Forward, buys, sells),
            "call" => _terms.Read(context.Request, context.Session, AgreementKind.Call, buys, sells),
            _ => _terms.Read(context.Request, context.Session, AgreementKind.Put, sells, buys),
        };

    private Slot ReadExpiry(InstrumentContext context, Slot first)
    {
        var expires = context.Request.GetValue(_expires) is { } text
            ? TermsOptions.ReadSlot(context.Session, text, _expires.Name)
            : first;
        return expires <= first ? expires : throw new BadInputException(
            $"An offer cannot outlast its first {context.Session.Calendar.Describe(first)}.",
            "Move --from too.",
            _expires.Name);
    }

    private Money ReadPremium(InstrumentContext context, Money fair) => context.Request.GetValue(_premium) switch
    {
        null => throw new BadInputException(
            $"An option needs a premium. Simulated prices suggest {context.Session.Show(fair)}.",
            $"Give {_premium.Name} {Fair} for that, or an amount."),
        Fair => fair,
        var text => Amounts.ParseMoney(text, _premium.Name),
    };
}
