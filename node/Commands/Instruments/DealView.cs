using Exchange.Rules;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Node.Commands.Instruments;

/// <summary>A recorded forward or option. Its properties are its JSON.</summary>
internal sealed class DealView(MarketSession session, Deal deal, HeldOffers? held = null)
{
    public int Id => deal.Id;

    public DealStatus Status => deal.StatusAt(session.OpenSlot);

    public TermsView Terms => new(session, deal.Terms);

    public Money BuyerLocked => deal.BuyerLocked;

    public Money SellerLocked => deal.SellerLocked;

    public Energy DeliveredKwh => deal.Delivered;

    public Slot? CancelledFromSlot => deal.CancelledFrom;

    /// <summary>The party whose half of a cancellation waits for the other's.</summary>
    public string? CancellationAskedBy =>
        !deal.IsOverAt(session.OpenSlot) && held?.Cancellations.Find(half => half.Id == deal.Id) is { } half
            ? session.NameOf(half.Party)
            : null;

    public string Standing() =>
        deal.CancelledFrom is { } from ? $"cancelled from {session.Calendar.Local(from)}"
        : Names.Of(Status) + (CancellationAskedBy is { } party ? $"; {party} asks to cancel" : "");

    public (string Label, string Value)[] Facts() =>
    [
        ("Contract", $"{deal.Title}, {Standing()}"),
        .. Terms.Facts(),
        ("Collateral", BuyerLocked + SellerLocked == Money.Zero
            ? "none is held"
            : $"{session.Show(BuyerLocked)} of {Terms.Buyer}, {session.Show(SellerLocked)} of {Terms.Seller}"),
    ];
}
