using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Devnet.Dashboard;

/// <summary>The chain as of one block, as <c>simulator/Web/src/dashboard/data.ts</c> describes it.</summary>
internal sealed record ChainView(
    long Block, AccountView[] Accounts, BookView? Book, ContractView[] Contracts, TransactionView[] Transactions)
{
    public string? Trouble { get; init; }
}

internal sealed record AccountView(decimal Deposit, decimal Locked);

internal sealed record TransactionView(
    long Block, string Hash, string From, string Call, string Arguments, bool Succeeded, long Gas, string[] Events);

internal sealed record StepView(int Zone, bool Buys, decimal Kwh, decimal Price);

/// <summary>A cleared book, with the steps of one zone, side and price added up.</summary>
internal sealed record BookView(int Slot, string Clearer, decimal?[] Prices, decimal TradedKwh, StepView[] Steps)
{
    public static BookView Of(Cleared cleared, IReadOnlyList<Member> members, Wording wording)
    {
        // A reserve is for emergencies only, so what they did not take of it was never on offer.
        var steps = cleared.Lines
            .GroupBy(
                line => (members[line.Owner].Terms.Zone, line.Step.Buys, line.Step.Price),
                line => (line.Step.Kind == StepKind.Reserve ? line.Filled : line.Step.Energy).KilowattHours)
            .Select(step => new StepView(step.Key.Zone, step.Key.Buys, step.Sum(), step.Key.Price.PerKilowattHour));
        return new BookView(
            cleared.Slot.Number,
            wording.NameOf(cleared.Clearer),
            [.. cleared.Zones.Select(zone => zone.Price?.PerKilowattHour)],
            cleared.Zones.Sum(zone => zone.Bought.KilowattHours),
            [.. steps.Where(step => step.Kwh > 0)]);
    }
}

internal sealed record ContractView(
    int Id, AgreementKind Kind, string Buyer, string Seller, int First, int End, decimal KwhPerSlot, decimal Price, bool Indexed)
{
    public static ContractView Of(int id, Agreement terms, Wording wording) => new(
        id,
        terms.Kind,
        wording.NameOf(terms.Buyer),
        wording.NameOf(terms.Seller),
        terms.First.Number,
        terms.End.Number,
        Math.Round(terms.Shape.Average(energy => energy.KilowattHours), 3),
        terms.Price.Base.PerKilowattHour,
        terms.Price.PerDegree != Rules.Price.Zero);
}
