using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Instruments;

[EditorBrowsable(EditorBrowsableState.Never)]
public enum DealStatus
{
    /// <summary>Its first gate is still to come.</summary>
    Waiting,
    Running,
    Cancelled,
    Ended,
}

/// <summary>A recorded forward or option, and what has become of it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Deal(Recorded recorded)
{
    public int Id => recorded.Id;

    public Agreement Terms => recorded.Terms;

    /// <summary>The collateral that is still held.</summary>
    public Money BuyerLocked { get; private set; } = recorded.BuyerLocked;

    public Money SellerLocked { get; private set; } = recorded.SellerLocked;

    public Slot? CancelledFrom { get; private set; }

    public SortedDictionary<Slot, Energy> Exercises { get; } = [];

    public List<Delivered> Deliveries { get; } = [];

    public Energy Delivered => new(Deliveries.Sum(delivery => delivery.Energy.WattHours));

    public string Title => $"{Terminal.Names.Of(Terms.Kind)} {Id}";

    public bool HasParty(int participant) => Terms.Buyer == participant || Terms.Seller == participant;

    public DealStatus StatusAt(Slot open) =>
        CancelledFrom is not null ? DealStatus.Cancelled
        : open >= Terms.End ? DealStatus.Ended
        : open > Terms.First ? DealStatus.Running
        : DealStatus.Waiting;

    internal int Version { get; init; } = MarketRules.LatestVersion;

    public bool IsOverAt(Slot open) => StatusAt(open) >= DealStatus.Cancelled;

    public void Apply(MarketEvent happened)
    {
        switch (happened)
        {
            case Cancelled cancelled:
                CancelledFrom = cancelled.From;
                foreach (var slot in Exercises.Keys.Where(slot => slot >= cancelled.From).ToList())
                {
                    Exercises.Remove(slot);
                }

                break;
            case Exercised exercised:
                Exercises[exercised.Slot] = exercised.Energy;
                break;
            case Delivered delivered:
                Deliveries.Add(delivered);
                BuyerLocked -= recorded.FreedBy(delivered, Version);
                break;
            case Released released:
                (BuyerLocked, SellerLocked) = (BuyerLocked - released.ToBuyer, SellerLocked - released.ToSeller);
                break;
        }
    }
}

/// <summary>Every forward and option of a market, from the events of their contract alone.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Deals
{
    private readonly List<Deal> _deals = [];
    private readonly Dictionary<Hash, Deal> _byOffer = [];
    private readonly HashSet<Hash> _revoked = [];

    public IReadOnlyList<Deal> All => _deals;

    /// <summary>As they stand after a block.</summary>
    public static async Task<Deals> ReadAsync(MarketSession session, long block, CancellationToken cancellation)
    {
        var deals = new Deals();
        await foreach (var happened in session.History.EventsOfAgreementsAsync(block, cancellation))
        {
            deals.Apply(happened, session.Contracts.Rules.Version);
        }

        return deals;
    }

    /// <summary>The agreement that an offer became, given the struct hash of the offered terms.</summary>
    public Deal? MadeFrom(Hash offered) => _byOffer.GetValueOrDefault(offered);

    public bool IsRevoked(Hash offered) => _revoked.Contains(offered);

    private static RefusedException Pruned() => new(
        "The chain's server has dropped the logs of earlier forwards and options. Use one that keeps them all; a "
        + "devnet keeps them in its folder, which --dir names.");

    private void Apply(MarketEvent happened, int version)
    {
        if (happened is Recorded recorded)
        {
            _deals.Add(recorded.Id == _deals.Count + 1 ? new Deal(recorded) { Version = version } : throw Pruned());
            Array.ForEach(AgreementMessage.HashesOfOffers(recorded.Terms), hash => _byOffer[hash] = _deals[^1]);
        }
        else if (happened is Revoked revoked)
        {
            _revoked.Add(revoked.TermsHash);
        }
        else if (IdOf(happened) is { } id)
        {
            (_deals.ElementAtOrDefault(id - 1) ?? throw Pruned()).Apply(happened);
        }

        static int? IdOf(MarketEvent happened) => happened switch
        {
            Cancelled e => e.Id,
            Exercised e => e.Id,
            Delivered e => e.Id,
            Released e => e.Id,
            _ => null,
        };
    }
}
