using Exchange.Node.Offers;
using Exchange.Rules;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Commands.Instruments;

internal enum OfferStatus
{
    Open,
    Taken,
    Withdrawn,
    Expired,
}

/// <summary>An offer as it stands on the chain. Its properties are its JSON.</summary>
internal sealed class OfferView(InstrumentContext context, Offer offer, Deals deals)
{
    private readonly Deal? _deal = deals.MadeFrom(offer.TermsHash());

    public string Offer => context.NameOf(offer);

    public OfferStatus Status =>
        _deal is not null ? OfferStatus.Taken
        : deals.IsRevoked(offer.TermsHash()) ? OfferStatus.Withdrawn
        : context.Session.OpenSlot > offer.Terms.Expires ? OfferStatus.Expired
        : OfferStatus.Open;

    /// <summary>The agreement that it became.</summary>
    public int? Id => _deal?.Id;

    public string Maker => context.Session.NameOf(offer.Maker);

    public string? To => offer.IsOpen ? null : context.Session.NameOf(offer.Counterparty);

    public Slot ExpiresSlot => offer.Terms.Expires;

    public decimal MinRating => offer.Demand.Share;

    public int MinTrades => offer.Demand.Trades;

    public TermsView Terms => new(context.Session, offer.Terms);

    private string Standing => Status switch
    {
        OfferStatus.Taken => $"was taken already, and is {_deal!.Title}",
        OfferStatus.Withdrawn => "was withdrawn",
        OfferStatus.Expired => $"expired at the gate of {context.Session.Calendar.Describe(ExpiresSlot)}",
        _ => $"stands until the gate of {context.Session.Calendar.Describe(ExpiresSlot)}",
    };

    public string Demands() => string.Join(
        " and ",
        new[]
        {
            MinRating > 0 ? $"a rating of {MinRating:0.## %}" : null,
            MinTrades > 0 ? Names.Count(MinTrades, "trade") : null,
        }.OfType<string>());

    public (string Label, string Value)[] Facts() =>
    [
        ("Offer", $"{Offer}, of a {Names.Of(offer.Terms.Kind)}; it {Standing}"),
        .. Terms.Facts(),
        .. offer.Demand == default ? [] : new[] { ("Demands", $"at least {Demands()} of its taker") },
    ];

    public void RequireOpen()
    {
        if (Status != OfferStatus.Open)
        {
            throw new RefusedException($"Offer {Offer} {Standing}.");
        }
    }
}
