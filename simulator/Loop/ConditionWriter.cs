using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Loop;

/// <summary>Writes on the sheet what the world knows at a slot's gate.</summary>
internal sealed class ConditionWriter(Scenario original, SlotSheet sheet, Timeline timeline)
{
    private readonly FeederSettings? _feeder = original.Settings.Find(FeederSettings.Section);
    private int _nextAgreement;

    /// <summary>The first slot for which no signed contract needs the temperature.</summary>
    public Slot OracleEnd { get; set; }

    public void Publish(Slot slot, Scenario current)
    {
        sheet.Slot = slot;
        sheet.ReserveCalls.Clear();
        for (var tariff = 0; tariff < sheet.Rates.Length; tariff++)
        {
            sheet.Rates[tariff] = current.Tariffs[tariff].RateIn(slot);
        }

        for (var zone = 0; zone < sheet.Links.Length; zone++)
        {
            // The feeder rates no heat zone, and those come last.
            var rating = zone < _feeder?.LinkLimits.Count ? _feeder.LinkLimits[zone] : Link.NoLimit;
            var link = current.Links[zone];
            sheet.Links[zone] = new Link(
                Energy.Min(link.Up, rating), Energy.Min(link.Down, rating), link.Fee, timeline.Cut[zone]);
        }

        timeline.Emergencies.CopyTo(sheet.Emergencies, 0);
        timeline.Down.CopyTo(sheet.Down, 0);
        SignAgreements(slot);
    }

    /// <summary>Gives each node its strategy. One that has not changed keeps what it has learnt.</summary>
    public void AssignStrategies(Scenario current)
    {
        foreach (var participant in current.Participants)
        {
            if (SiteKeys.StrategyOf(participant) is var strategy && strategy != sheet.Strategies[participant.Number])
            {
                sheet.Strategies[participant.Number] = strategy;
            }
        }
    }

    /// <summary>The oracle costs a transaction, so it reports only while a contract follows the temperature.</summary>
    public void ReportTemperature(double celsius, bool always)
    {
        foreach (var agreement in sheet.Agreements)
        {
            if (agreement.Price.PerDegree != Price.Zero && agreement.End > OracleEnd)
            {
                OracleEnd = agreement.End;
            }
        }

        sheet.Temperature = always || sheet.Slot < OracleEnd ? Temperature.FromCelsius(celsius) : null;
    }

    private void SignAgreements(Slot slot)
    {
        sheet.Agreements.Clear();
        var agreements = original.Agreements;
        for (; _nextAgreement < agreements.Count && agreements[_nextAgreement].Signed <= slot; _nextAgreement++)
        {
            // Earlier ones were signed before the run was resumed.
            if (agreements[_nextAgreement].Signed == slot)
            {
                sheet.Agreements.Add(agreements[_nextAgreement].Agreement);
            }
        }
    }
}
