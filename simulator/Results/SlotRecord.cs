using System.Runtime.CompilerServices;
using Exchange.Rules;
using Exchange.Simulator.Markets;
using NodaTime;

namespace Exchange.Simulator.Results;

/// <summary>All that happened in one slot, by participant or zone number. One record serves every slot.</summary>
public sealed class SlotRecord : DeliveryRecord
{
    public SlotRecord(MarketSetup setup)
        : base(setup, new SlotSheet(setup))
    {
        Sheet = (SlotSheet)Inputs;
        Electric = [.. setup.Participants.Select(member => setup.Zones[member.Zone].Carrier == Carrier.Electricity)];
        Companions = setup.Companions();
        (Charges, ChargesAlone) = (new Money[setup.Participants.Count], new Money[setup.Participants.Count]);
    }

    /// <summary>What passed between the world and the market: prices, awards, readings and residuals.</summary>
    public SlotSheet Sheet { get; }

    public Instant Start { get; set; }

    /// <summary>What a kWh from the grid emitted, in kg of CO2.</summary>
    public double Carbon { get; set; }

    /// <summary>Null unless the participants sit on a feeder.</summary>
    public FeederFigures? Feeder { get; set; }

    /// <summary>Whose meter counts electricity rather than heat.</summary>
    public bool[] Electric { get; }

    /// <summary>For each participant with a site, the number of its companion for heat, if it has one.</summary>
    public int?[] Companions { get; }

    /// <summary>
    /// What the slot added to each bill in charges, VAT and net metering, which no <see cref="Account"/> holds. A new
    /// peak also raises the capacity charge of the month so far. Only a run with observers fills it.
    /// </summary>
    public Money[] Charges { get; }

    /// <summary>The same for each bill alone.</summary>
    public Money[] ChargesAlone { get; }

    /// <summary>The slot's accounts of one participant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Account AccountOf(int participant)
    {
        ref readonly var award = ref Sheet.Awards[participant];
        ref readonly var stopped = ref Sheet.Stopped[participant];
        var reserve = Sheet.ReserveOf(participant);
        var account = Account.Of(
            Sites[participant],
            Sheet.Residuals[participant],
            bought: award.Bought + award.ContractBought - stopped.Bought + Energy.Max(reserve, Energy.Zero),
            sold: award.Sold + award.ContractSold - stopped.Sold + Energy.Max(-reserve, Energy.Zero),
            paid: award.Paid + Sheet.Extras[participant]);
        return Sheet.Shared.Length == 0 ? account : account.With(Sheet.Shared[participant]);
    }

    /// <summary>The slot's accounts of one participant, had there been no exchange.</summary>
    public Account AccountAloneOf(int participant) =>
        Account.Of(SitesAlone[participant], ResidualsAlone[participant], Energy.Zero, Energy.Zero, Money.Zero);

    /// <summary>A record that the next slot leaves alone.</summary>
    internal SlotRecord Copy()
    {
        var devices = Sites.Select((_, i) => DevicesOf(i).Select(device => device.Snapshot()).ToList()).ToList();
        var copy = new SlotRecord(Setup)
        {
            Start = Start,
            Carbon = Carbon,
            Frequency = Frequency,
            Feeder = Feeder,
            Tariffs = Tariffs,
            DevicesOf = participant => devices[participant],
        };
        Sheet.CopyTo(copy.Sheet);
        Sites.CopyTo(copy.Sites, 0);
        SitesAlone.CopyTo(copy.SitesAlone, 0);
        ResidualsAlone.CopyTo(copy.ResidualsAlone, 0);
        IslandSeconds.CopyTo(copy.IslandSeconds, 0);
        Emergencies.CopyTo(copy.Emergencies, 0);
        return copy;
    }

    /// <summary>Starts a slot whose sheet holds the conditions at the gate.</summary>
    internal void Open(Instant start, double carbon)
    {
        (Start, Carbon) = (start, carbon);
        Array.Clear(IslandSeconds);
        Sheet.Cuts.Clear();
        Sheet.ReserveCalls.Clear();
        Sheet.Emergencies.CopyTo(Emergencies, 0);
    }
}

/// <summary>One slot behind one meter.</summary>
/// <param name="Load">What its devices wanted, before shedding.</param>
/// <param name="Generation">What they could have made, before curtailment.</param>
/// <param name="Unserved">The load that was shed.</param>
/// <param name="Curtailed">The generation that was thrown away.</param>
/// <param name="StoredKwh">What its batteries hold at the slot's end.</param>
/// <param name="CapacityKwh">What they can hold.</param>
public readonly record struct SiteFigures(
    Energy Load, Energy Generation, Energy Unserved, Energy Curtailed, double StoredKwh = 0, double CapacityKwh = 0)
{
    /// <summary>How full its batteries are, from 0 to 1; null if it has none.</summary>
    public double? Charge => CapacityKwh > 0 ? StoredKwh / CapacityKwh : null;
}

/// <summary>The frequency in one slot, at the second when it was furthest from nominal.</summary>
/// <param name="Hertz">With the response that the utility bought.</param>
/// <param name="HertzWithout">With no response.</param>
/// <param name="Response">The energy that answered, up and down together.</param>
public readonly record struct FrequencyFigures(double Hertz, double HertzWithout, Energy Response);

/// <summary>The feeder under one slot's mean power.</summary>
/// <param name="MinVoltage">The lowest voltage, per unit.</param>
/// <param name="MaxVoltage">The highest.</param>
/// <param name="MaxLoading">The highest flow on a line as a share of its rating; null if no line has one.</param>
/// <param name="LossKilowatts">What the lines lost.</param>
/// <param name="Violations">The buses outside the voltage band, plus the lines above their rating.</param>
public readonly record struct FeederFigures(
    double MinVoltage, double MaxVoltage, double? MaxLoading, double LossKilowatts, int Violations);
