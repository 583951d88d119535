using Exchange.Rules;
using Exchange.Simulator.Charges;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Results;

/// <summary>Checks each settled slot, adds it to the totals and warnings, and shows it to the observers.</summary>
internal sealed class RunResults(Scenario scenario, bool isOpenMarket, ISlotObserver[] observers)
{
    public Totals Totals { get; set; } = Totals.Empty(scenario.Market.Participants.Count);

    public ChargeBook Charges { get; } = new(scenario);

    public WarningLog Warnings { get; } = new();

    public FeederMonitor? Feeder { get; } =
        scenario.Settings.Find(FeederSettings.Section) is { } feeder ? new FeederMonitor(feeder) : null;

    public FeederFigures? SolveFeeder(SlotRecord record)
    {
        try
        {
            return Feeder?.Solve(record);
        }
        catch (BadInputException error) when (isOpenMarket)
        {
            // Others depend on this market, so it goes on.
            Warnings.Add(error.Cause);
            return null;
        }
    }

    public void Add(SlotRecord record)
    {
        if (!isOpenMarket)
        {
            SlotChecks.Books(record);
        }

        foreach (var refusal in record.Sheet.Refusals)
        {
            Warnings.Add(refusal);
        }

        Totals.Add(record);
        Charges.Add(record, isWatched: observers.Length > 0);
        foreach (var observer in observers)
        {
            observer.Observe(record);
        }
    }
}
