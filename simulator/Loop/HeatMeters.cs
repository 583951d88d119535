using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Loop;

/// <summary>
/// Forecasts and meters the heat of each site that trades it, on behalf of its companion in the market. No device
/// follows the trades: the boiler makes up what was not bought, and what was not sold is dumped.
/// </summary>
internal sealed class HeatMeters(DeliveryRecord record, SimulatedSite?[] sites)
{
    private readonly MarketSetup _setup = record.Setup;
    private readonly GateInputs _inputs = record.Inputs;
    private readonly Companion[] _companions = new Companion[record.Setup.HeatOwners.Count];

    /// <summary>Gives each its owner's method of forecasting, and keeps what it has seen.</summary>
    public void Configure(Scenario scenario)
    {
        for (var i = 0; i < _companions.Length; i++)
        {
            var owner = scenario.Participants[_setup.HeatOwners[i]];
            var random = new SeededRandom(scenario.Seed, owner.Name).For("heat forecast");
            var forecaster = new Forecaster(owner.Get(ForecastSettings.Key), scenario.Calendar, random);
            forecaster.Restore(_companions[i].Forecaster?.History.ToArray() ?? []);
            _companions[i].Forecaster = forecaster;
        }
    }

    /// <summary>Once the sites have planned, writes the companions' outlooks.</summary>
    public void Plan()
    {
        for (var i = 0; i < _companions.Length; i++)
        {
            var (owner, number) = (_setup.HeatOwners[i], _setup.SiteCount + i);
            var (forecaster, meter) = (_companions[i].Forecaster, _companions[i].Meter);
            var heat = sites[owner]?.Site.PlannedHeat ?? default;
            (heat.Load, heat.Generation) = forecaster.Foresee(_inputs.Slot, heat.Load, heat.Generation);

            // A copy of the meter counts, so a perfect forecast knows how the real one will round.
            _inputs.Outlooks[number].Net = meter.Count(heat).Net;
            _inputs.Down[number] = _inputs.Down[owner];
        }
    }

    /// <summary>Once the sites have run, writes down their heat, and what it would have been alone.</summary>
    public void Read()
    {
        for (var i = 0; i < _companions.Length; i++)
        {
            ref var companion = ref _companions[i];
            var (owner, number) = (sites[_setup.HeatOwners[i]], _setup.SiteCount + i);
            var heat = owner?.Site.MeteredHeat ?? default;
            if (companion.Forecaster.Remembers)
            {
                companion.Forecaster.Remember(_inputs.Slot, heat.Load, heat.Generation);
            }

            var delivery = companion.Meter.Count(heat);
            var alone = companion.MeterAlone.Count(owner?.Twin?.MeteredHeat ?? heat);
            record.Write(number, Figures(delivery), new Reading(delivery.Net));
            record.WriteAlone(number, Figures(alone), new Reading(alone.Net));
        }
    }

    /// <summary>Null if nobody trades heat.</summary>
    public HeatState[]? Save() => _companions.Length == 0
        ? null
        : Array.ConvertAll(_companions, each =>
            new HeatState(each.Meter.Remainders, each.MeterAlone.Remainders, [.. each.Forecaster.History]));

    public void Restore(HeatState[] states)
    {
        for (var i = 0; i < _companions.Length; i++)
        {
            _companions[i].Meter = MeterFrom(states[i].Remainders);
            _companions[i].MeterAlone = MeterFrom(states[i].RemaindersAlone);
            _companions[i].Forecaster.Restore(states[i].History);
        }
    }

    private static Meter MeterFrom(double[] remainders) =>
        Meter.From(remainders) ?? throw new RefusedException("The saved simulation has a damaged heat meter.");

    private static SiteFigures Figures(in Delivery heat) => new(heat.Load, heat.Generation, Energy.Zero, Energy.Zero);

    private struct Companion
    {
        public Forecaster Forecaster;
        public Meter Meter;
        public Meter MeterAlone;
    }
}

/// <summary>What one site's heat meter carries from slot to slot.</summary>
internal sealed record HeatState(double[] Remainders, double[] RemaindersAlone, double[] History);
