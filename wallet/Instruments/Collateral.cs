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

    /// <summary>
    /// What a party would lock now. A seller's covers replacing the energy at its import price, and a buyer's the fees
    /// of the links to the seller, once that is known.
    /// </summary>
    public static async Task<Money> OfAsync(
        MarketSession session, Agreement terms, int party, CancellationToken cancellation)
    {
        var isBuyer = party == terms.Buyer;
        var sellerImport = isBuyer ? Price.Zero : await ImportPriceAsync(session, terms, cancellation);
        var fee = isBuyer ? await FeeAsync(session, terms, cancellation) : null;
        var locked = Escrow.CollateralOf(terms, sellerImport, fee, session.Contracts.Rules.Version == 1);
        return isBuyer ? locked.Buyer : locked.Seller;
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
        var free = await session.Contracts.FreeAsync(party, cancellation);
        var rest = free < account.Balance ? " The rest of its deposit is held for unsettled slots." : "";
        return needed <= Money.Min(free, account.Balance) ? locked : throw new RefusedException(
            $"{name} needs {session.Show(needed)} for {purpose}, and has {session.Show(free)} free.{rest}");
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

    /// <summary>Says when collateral is locked, and what an offer to anyone cannot price yet.</summary>
    internal static string When(MarketSession session, Agreement terms) =>
        session.Contracts.Rules.Version > 1
        && terms.Seller == AgreementMessage.Anyone
        && session.Members.DistinctBy(member => member.Terms.Zone).Count() > 1
            ? "locked when it is taken, with any link fees to the seller on top"
            : "locked when it is taken";

    /// <summary>Version 1 takes the open slot's price, and version 2 the highest of the slots of delivery.</summary>
    private static async Task<Price> ImportPriceAsync(
        MarketSession session, Agreement terms, CancellationToken cancellation)
    {
        var (registry, tariff) = (session.Contracts.Registry, session.Members[terms.Seller].Terms.Tariff);
        return session.Contracts.Rules.Version == 1
            ? (await registry.RateAsync(tariff, session.OpenSlot, cancellation)).Import
            : await registry.HighestImportPriceAsync(tariff, terms.First, terms.End, cancellation);
    }

    /// <returns>Null in version 1, which locks no fees, and while the seller is open.</returns>
    private static async Task<Price?> FeeAsync(MarketSession session, Agreement terms, CancellationToken cancellation)
    {
        if (session.Contracts.Rules.Version == 1 || terms.Seller == AgreementMessage.Anyone)
        {
            return null;
        }

        var registry = session.Contracts.Registry;
        var zones = await registry.ZonesAsync(cancellation);
        var fees = await Task.WhenAll(
            zones.Select((_, zone) => registry.HighestFeeAsync(zone, terms.First, terms.End, cancellation)));
        var (buyer, seller) = (session.Members[terms.Buyer].Terms, session.Members[terms.Seller].Terms);
        return Routes.SumOfFees(zones, seller.Zone, buyer.Zone, zone => fees[zone]);
    }
}
