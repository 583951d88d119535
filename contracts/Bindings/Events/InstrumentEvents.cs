using Exchange.Rules;

namespace Exchange.Bindings.Events;

public sealed record Recorded(int Id, Slot Open, Agreement Terms, Money BuyerLocked, Money SellerLocked) : MarketEvent
{
    /// <summary>The part of the buyer's collateral that a delivery frees, in a market of this version.</summary>
    internal Money FreedBy(Delivered delivered, int version) => Escrow.FreesCollateral(delivered.Paid, version == 1)
        ? BuyerLocked.Share(delivered.Energy, Terms.EnergyFrom(Terms.First))
        : Money.Zero;
}

public sealed record Revoked(Hash TermsHash) : MarketEvent;

public sealed record Cancelled(int Id, Slot From) : MarketEvent;

public sealed record Exercised(int Id, Slot Slot, Energy Energy) : MarketEvent;

public sealed record TemperatureReported(Slot Slot, Temperature Temperature) : MarketEvent;

public sealed record Delivered(Slot Slot, int Id, int Buyer, int Seller, Energy Energy, Price Price, Price Fee)
    : MarketEvent
{
    /// <summary>What the seller gets.</summary>
    public Money Earned => Energy * Price;

    /// <summary>What the buyer pays, the links' fees included.</summary>
    public Money Paid => Earned + (Energy * Fee);
}

public sealed record Released(int Id, Money ToBuyer, Money ToSeller) : MarketEvent;

public sealed record SlotDelivered(Slot Slot) : MarketEvent;

public sealed record ReservePaid(Slot Slot, ReserveCall Call, Energy Answered, Money Paid) : MarketEvent;
