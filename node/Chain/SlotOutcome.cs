using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Node.Chain;

/// <summary>How a slot ended, added up from the contract's events and from nothing else.</summary>
public sealed class SlotOutcome
{
    private readonly Dictionary<int, Award> _awards = [];
    private readonly Dictionary<int, IncludedOrder> _included;

    internal SlotOutcome(SlotFacts facts, Func<int, bool> tradesElectricity)
    {
        Facts = facts;
        Pages = facts.Pages.FindAll(page => page.Clearer == Clearer);
        _included = Pages.SelectMany(page => page.Orders).ToDictionary(order => order.Participant);
        Fees = facts.Cleared?.Fees ?? Money.Zero;
        foreach (var delivery in facts.Deliveries)
        {
            Add(delivery.Buyer, new Award { ContractBought = delivery.Energy, Paid = delivery.Paid });
            Add(delivery.Seller, new Award { ContractSold = delivery.Energy, Paid = -delivery.Earned });
            Fees += delivery.Paid - delivery.Earned;
        }

        var lines = facts.Cleared?.Lines ?? [];
        foreach (var (owner, step, filled, paid) in lines.Where(line => line.Filled > Energy.Zero))
        {
            var won = step.Buys ? new Award { Bought = filled } : new Award { Sold = filled };
            Add(owner, won with { Paid = paid });
        }

        var electric = lines.Where(line => tradesElectricity(line.Owner));
        Asks = AskSummary.Of([.. electric.Select(line => new BookEntry(line.Owner, 0, line.Step))]);
    }

    /// <summary>Who cleared it; null if nobody did, and it settles at the tariffs.</summary>
    public int? Clearer => Facts.Cleared?.Clearer;

    /// <summary>How each zone cleared; empty if nobody cleared.</summary>
    public IReadOnlyList<ZoneResult> Zones => Facts.Cleared?.Zones ?? [];

    /// <summary>The whole book with its fills.</summary>
    public IReadOnlyList<TradeLine> Lines => Facts.Cleared?.Lines ?? [];

    /// <summary>Link fees and congestion rent, of contracts too.</summary>
    public Money Fees { get; }

    /// <summary>What was asked for electricity; offers of heat would mislead a strategy.</summary>
    public AskSummary Asks { get; }

    public IEnumerable<IncludedOrder> Orders => _included.Values;

    /// <summary>Who has been paid for an omitted order.</summary>
    public IReadOnlyList<int> Victims => Facts.Victims;

    internal IReadOnlyList<OrdersIncluded> Pages { get; }

    internal SlotFacts Facts { get; }

    public Award AwardOf(int participant) => _awards.GetValueOrDefault(participant);

    internal Money CostOfPurchases(int participant) =>
        Facts.Deliveries.Where(delivery => delivery.Buyer == participant).Select(delivery => delivery.Paid)
            .Concat(Lines.Where(line => line.Owner == participant && line.Step.Buys).Select(line => line.Paid))
            .Aggregate(Money.Zero, (sum, paid) => sum + paid);

    /// <summary>Which revision of a participant's order was included, if any.</summary>
    public int? RevisionOf(int participant) => OrderOf(participant)?.Revision;

    internal IncludedOrder? OrderOf(int participant) =>
        _included.TryGetValue(participant, out var order) ? order : null;

    private void Add(int participant, Award more)
    {
        var (bought, sold, contractBought, contractSold, paid) = AwardOf(participant);
        _awards[participant] = new Award(
            bought + more.Bought,
            sold + more.Sold,
            contractBought + more.ContractBought,
            contractSold + more.ContractSold,
            paid + more.Paid);
    }
}
