using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Instruments;

/// <summary>What recording asks of each party. The contract checks it too, but cannot say who falls short.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Collateral
{
    public static Money Most { get; } = Money.FromAmount(Amounts.MostMoney);

    public static bool IsPossible(Agreement terms) => terms.EnergyFrom(terms.First) * terms.Margin <= Most;

    /// <summary>What a party would lock now. A seller's covers replacing the energy at its import price.</summary>
    public static async Task<Money> OfAsync(
        MarketSession session, Agreement terms, int party, CancellationToken cancellation)
    {
        var margin = terms.Margin;
        if (party == terms.Seller)
        {
            var tariff = session.Members[party].Terms.Tariff;
            var rate = await session.Contracts.Registry.RateAsync(tariff, session.OpenSlot, cancellation);
            margin = Price.Max(margin, rate.Import);
        }

        return terms.EnergyFrom(terms.First) * margin;
    }

    /// <summary>Refuses terms that a party could not enter into now, and gives what it would lock.</summary>
    public static async Task<Money> RequireAsync(
        MarketSession session, Agreement terms, int party, CancellationToken cancellation)
    {
        var (name, limit) = (session.Names[party], session.Members[party].Terms.ConnectionLimit);
        var account = await session.Contracts.Exchange.AccountAsync(party, cancellation);
        if (!account.Open || account.Until is not null)
        {
            throw new RefusedException($"{name} {(account.Open ? "is leaving the market" : "has made no deposit")}.");
        }

        if (terms.Shape.Max() > limit)
        {
            throw new RefusedException($"The connection of {name} carries at most {limit} in a slot.");
        }

        var locked = await OfAsync(session, terms, party, cancellation);
        var needed = locked + (party == terms.Holder ? terms.Premium : -terms.Premium);
        var purpose = terms.Premium == Money.Zero ? "collateral"
            : party == terms.Holder ? "collateral and premium"
            : "collateral, after the premium";
        return needed <= account.Balance ? locked : throw new RefusedException(
            $"{name} needs {session.Show(needed)} for {purpose}, and has {session.Show(account.Balance)} free.");
    }

    /// <summary>Refuses terms between one member and itself, or two that no link joins.</summary>
    public static async Task RequirePartiesAsync(MarketSession session, Agreement terms, CancellationToken cancellation)
    {
        if (terms.Buyer == terms.Seller)
        {
            throw new RefusedException($"{session.NameOf(terms.Buyer)} cannot be both buyer and seller.");
        }

        if (terms.Buyer != AgreementMessage.Anyone && terms.Seller != AgreementMessage.Anyone)
        {
            var zones = await session.Contracts.Registry.ZonesAsync(cancellation);
            var (buyer, seller) = (session.Members[terms.Buyer].Terms, session.Members[terms.Seller].Terms);
            if (Routes.Root(zones, buyer.Zone) != Routes.Root(zones, seller.Zone))
            {
                throw new RefusedException($"No link joins {buyer.Name} and {seller.Name}.");
            }
        }
    }
}
