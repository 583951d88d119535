using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Devnet.Dashboard;

/// <summary>The chain as of one block, as <c>simulator/Web/src/dashboard/data.ts</c> describes it.</summary>
internal sealed record ChainView(
    long Block, AccountView[] Accounts, BookView? Book, ContractView[] Contracts, TransactionView[] Transactions)
{
    public string? Trouble { get; init; }
}

/// <param name="Deposit">All that the exchange holds for it.</param>
/// <param name="Locked">The part that is collateral.</param>
/// <param name="FromAmple">The change since the start, if the account began with the huge default deposit.</param>
internal sealed record AccountView(decimal Deposit, decimal Locked, decimal? FromAmple)
{
    public static AccountView Of(AccountState account)
    {
        var (total, ample) = (account.Total.Amount, MarketSetup.AmpleDeposit.Amount);
        return new AccountView(
            total, account.Locked.Amount, Math.Abs(total - ample) < ample / 2 ? total - ample : null);
    }
}

internal sealed record TransactionView(
    long Block, string Hash, string From, string Call, string Arguments, bool Succeeded, long Gas, string[] Events);

internal sealed record StepView(int Zone, bool Buys, decimal Kwh, decimal Price);

/// <summary>A cleared book, with the steps of one zone, side and price added up.</summary>
internal sealed record BookView(int Slot, string Clearer, decimal?[] Prices, decimal TradedKwh, StepView[] Steps)
{
    public static BookView Of(Cleared cleared, IReadOnlyList<Member> members, ChainDescriber describer)
    {
        // A reserve step is for emergencies only, so its unfilled part is not shown as supply.
        var steps = cleared.Lines
            .GroupBy(
                line => (members[line.Owner].Terms.Zone, line.Step.Buys, line.Step.Price),
                line => (line.Step.Kind == StepKind.Reserve ? line.Filled : line.Step.Energy).KilowattHours)
            .Select(step => new StepView(step.Key.Zone, step.Key.Buys, step.Sum(), step.Key.Price.PerKilowattHour));
        return new BookView(
            cleared.Slot.Number,
            describer.NameOf(cleared.Clearer),
            [.. cleared.Zones.Select(zone => zone.Price?.PerKilowattHour)],
            cleared.Zones.Sum(zone => zone.Bought.KilowattHours),
            [.. steps.Where(step => step.Kwh > 0)]);
    }
}

internal sealed record ContractView(
    int Id,
    AgreementKind Kind,
    string Buyer,
    string Seller,
    int First,
    int End,
    decimal KwhPerSlot,
    decimal Price,
    bool Indexed)
{
    public static ContractView Of(int id, Agreement terms, ChainDescriber describer) => new(
        id,
        terms.Kind,
        describer.NameOf(terms.Buyer),
        describer.NameOf(terms.Seller),
        terms.First.Number,
        terms.End.Number,
        Math.Round(terms.Shape.Average(energy => energy.KilowattHours), 3),
        terms.Price.Base.PerKilowattHour,
        terms.Price.PerDegree != Rules.Price.Zero);
}
