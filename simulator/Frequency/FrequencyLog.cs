using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;

namespace Exchange.Simulator.Frequency;

/// <summary>What the frequency response carries from slot to slot, as plain data that can be stored.</summary>
internal sealed class FrequencyLog
{
    /// <summary>What the utility could not buy and still wants, in kW·s; negative if it is curtailment.</summary>
    public double Carried { get; set; }

    /// <summary>The fraction of a watt-hour that was wanted but is too small to meter yet.</summary>
    public double Remainder { get; set; }

    /// <summary>What was missing to hold the band, in kW·s.</summary>
    public double Shortfall { get; set; }

    public Excursion With { get; set; }

    public Excursion Without { get; set; }

    public Dictionary<int, Service> Providers { get; init; } = [];

    /// <summary>Books the utility's calls of a settled slot.</summary>
    public void Add(SlotInputs inputs, int utility)
    {
        foreach (var call in inputs.ReserveCalls)
        {
            if (call.Buyer == utility)
            {
                var before = Providers.GetValueOrDefault(call.Provider);
                var (raised, curtailed) = (Energy.Max(-call.Energy, Energy.Zero), Energy.Max(call.Energy, Energy.Zero));
                Providers[call.Provider] = new Service(
                    before.Raised + raised,
                    before.Curtailed + curtailed,
                    before.Earned + ((raised + curtailed) * call.Price));
            }
        }
    }

    public FrequencySummary Summarise(MarketSetup setup, double nominal) => new(
        nominal,
        With.Around(nominal),
        Without.Around(nominal),
        (decimal)Math.Round(Shortfall / 3600, 3),
        new(Providers.OrderBy(pair => pair.Key).Select(pair => KeyValuePair.Create(
            setup.Participants[pair.Key].Name,
            new ProviderSummary(
                pair.Value.Raised.KilowattHours, pair.Value.Curtailed.KilowattHours, pair.Value.Earned.Amount)))));

    /// <summary>How far the frequency has strayed from nominal, in Hz.</summary>
    internal readonly record struct Excursion(double Lowest, double Highest, long SecondsOutside)
    {
        public Excursion Including(double deviation, int seconds, double band) => new(
            Math.Min(Lowest, deviation),
            Math.Max(Highest, deviation),
            SecondsOutside + (Math.Abs(deviation) > band + 1e-9 ? seconds : 0));

        public FrequencyRange Around(double nominal) =>
            new(Math.Round(nominal + Lowest, 6), Math.Round(nominal + Highest, 6), SecondsOutside);
    }

    internal readonly record struct Service(Energy Raised, Energy Curtailed, Money Earned);
}
