using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Loop;

/// <summary>Writes what is known at a slot's gate apart from the sites' outlooks: prices, links and so on.</summary>
internal sealed class ConditionWriter(Scenario original, GateInputs inputs, Timeline timeline, bool isOpenMarket)
{
    private readonly FeederSettings? _feeder = original.Settings.Find(FeederSettings.Section);
    private Scenario? _assigned;
    private Series? _sharingPrice;
    private int _nextAgreement;

    /// <summary>The first slot for which no signed contract needs the temperature.</summary>
    public Slot OracleEnd { get; set; }

    public void Publish(Slot slot, Scenario current)
    {
        inputs.Slot = slot;
        for (var tariff = 0; tariff < inputs.Rates.Length; tariff++)
        {
            inputs.Rates[tariff] = current.Tariffs[tariff].RateIn(slot);
        }

        for (var zone = 0; zone < inputs.Links.Length; zone++)
        {
            // The feeder rates no heat zone, and those come last.
            var rating = zone < _feeder?.LinkLimits.Count ? _feeder.LinkLimits[zone] : Link.NoLimit;
            var link = current.Links[zone];
            inputs.Links[zone] = new Link(
                Energy.Min(link.Up, rating), Energy.Min(link.Down, rating), link.Fee, timeline.Cut[zone]);
        }

        timeline.Emergencies.CopyTo(inputs.Emergencies, 0);
        timeline.Down.CopyTo(inputs.Down, 0);
        SignAgreements(slot);
        if (!ReferenceEquals(_assigned, current))
        {
            AssignStrategies(_assigned = current);
            _sharingPrice = SharingKeys.PriceOf(current);
        }

        inputs.SharingPrice = _sharingPrice?.PriceIn(slot);
    }

    /// <summary>The oracle costs a transaction, so it reports only while a contract follows the temperature.</summary>
    public void ReportTemperature(double celsius)
    {
        foreach (var agreement in inputs.Agreements)
        {
            if (agreement.Price.PerDegree != Price.Zero && agreement.End > OracleEnd)
            {
                OracleEnd = agreement.End;
            }
        }

        inputs.Temperature = isOpenMarket || inputs.Slot < OracleEnd ? Temperature.FromCelsius(celsius) : null;
    }

    /// <summary>Gives each node its strategy. One that has not changed keeps what it has learnt.</summary>
    private void AssignStrategies(Scenario current)
    {
        foreach (var participant in current.Participants)
        {
            if (SiteKeys.StrategyOf(participant) is var strategy && strategy != inputs.Strategies[participant.Number])
            {
                inputs.Strategies[participant.Number] = strategy;
            }
        }
    }

    private void SignAgreements(Slot slot)
    {
        inputs.Agreements.Clear();
        var agreements = original.Agreements;
        for (; _nextAgreement < agreements.Count && agreements[_nextAgreement].Signed <= slot; _nextAgreement++)
        {
            // Earlier ones were signed before the run was resumed.
            if (agreements[_nextAgreement].Signed == slot)
            {
                inputs.Agreements.Add(agreements[_nextAgreement].Agreement);
            }
        }
    }
}
