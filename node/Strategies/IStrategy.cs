using Exchange.Node.Sites;
using Exchange.Rules;

namespace Exchange.Node.Strategies;

/// <summary>Turns a site's outlook into an order. The same object serves offline and in a node.</summary>
public interface IStrategy
{
    /// <summary>What it carries from one slot to the next, so that a node can store it and resume.</summary>
    StrategyMemory Memory { get => default; set { } }

    /// <summary>Adds this slot's steps to an empty order. Every bid must stay below every offer.</summary>
    void Bid(in Outlook outlook, in SlotTerms terms, ref Curve order);

    /// <summary>Tells it what its last order won.</summary>
    void Learn(in Award award)
    {
    }
}

/// <summary>A strategy's state between slots: a price and a count of slots for each side.</summary>
public readonly record struct StrategyMemory(Price? Bid, int BidStreak, Price? Ask, int AskStreak);
