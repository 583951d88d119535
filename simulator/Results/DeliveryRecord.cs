using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Results;

/// <summary>The part of a <see cref="SlotRecord"/> that the sites write. It holds no result of the market.</summary>
public abstract class DeliveryRecord(MarketSetup setup, SlotInputs inputs)
{
    private readonly int[] _tariffs = [.. setup.Participants.Select(participant => participant.Tariff)];
    private readonly Rate[] _ratesAlone = new Rate[setup.Tariffs.Count];

    public MarketSetup Setup { get; } = setup;

    /// <summary>What happened behind each meter.</summary>
    public SiteFigures[] Sites { get; } = new SiteFigures[setup.Participants.Count];

    /// <summary>What would have happened there with no exchange.</summary>
    public SiteFigures[] SitesAlone { get; } = new SiteFigures[setup.Participants.Count];

    /// <summary>What each participant would have settled with its supplier, with no exchange.</summary>
    public Residual[] ResidualsAlone { get; } = new Residual[setup.Participants.Count];

    /// <summary>How long each zone was cut off from the grid.</summary>
    public int[] IslandSeconds { get; } = new int[setup.Zones.Count];

    /// <summary>Who was in an emergency at any time in the slot.</summary>
    public bool[] Emergencies { get; } = new bool[setup.Participants.Count];

    /// <summary>Null unless the scenario has a frequency response or an imbalance.</summary>
    public FrequencyFigures? Frequency { get; set; }

    /// <summary>A participant's devices, with their energy in the slot and their state at its end.</summary>
    public Func<int, IReadOnlyList<Device>> DevicesOf { get; set; } = _ => [];

    internal SlotInputs Inputs { get; } = inputs;

    /// <summary>Whether a fault touches the slot, so that the sites run it span by span.</summary>
    internal bool IsDisturbed { get; set; }

    /// <summary>The tariffs in force in the slot.</summary>
    internal IReadOnlyList<Tariff> Tariffs { get; private protected set; } = [];

    internal Tariff TariffOf(int participant) => Tariffs[_tariffs[participant]];

    internal ref readonly Rate RateOf(int participant) => ref Inputs.Rates[_tariffs[participant]];

    internal ref readonly Rate RateAloneOf(int participant) => ref _ratesAlone[_tariffs[participant]];

    /// <summary>Notes the tariffs whose prices have been published for the slot.</summary>
    internal void TakeTariffs(IReadOnlyList<Tariff> tariffs)
    {
        Tariffs = tariffs;
        for (var tariff = 0; tariff < _ratesAlone.Length; tariff++)
        {
            _ratesAlone[tariff] = tariffs[tariff].Alone?.RateIn(Inputs.Slot) ?? Inputs.Rates[tariff];
        }
    }

    /// <summary>Writes down what a participant delivered.</summary>
    internal void Write(int participant, in SiteFigures figures, in Reading reading)
    {
        Sites[participant] = figures;
        Inputs.Readings[participant] = reading;
    }

    /// <summary>Writes down what it would have delivered alone, and settles that by the market's own rules.</summary>
    internal void WriteAlone(int participant, in SiteFigures figures, in Reading reading)
    {
        SitesAlone[participant] = figures;
        ResidualsAlone[participant] =
            Billing.Alone(reading.Net, RateAloneOf(participant), Inputs.Slot, Setup.Rules.SlotSeconds);
    }
}
