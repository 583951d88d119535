using Exchange.Rules;

namespace Exchange.Bindings.Events;

public sealed record Recorded(int Id, Slot Open, Agreement Terms, Money BuyerLocked, Money SellerLocked) : MarketEvent;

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
