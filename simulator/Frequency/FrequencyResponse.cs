using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Frequency;

/// <summary>
/// The grid's frequency, and the utility that buys it back to the edge of its band. Seconds with the same imbalance
/// are worked as one span, up to a minute. Energy is in kW·s here, and in watt-hours where it is metered.
/// </summary>
internal sealed class FrequencyResponse(
    MarketSetup setup, SlotInputs inputs, DispatchPlan[] plans, Timeline timeline, ReserveDispatcher reserves)
{
    private const int LongestSpan = 60;
    private const double KilowattSecondsPerWattHour = 3.6;

    private FrequencySettings _settings = null!;
    private double _stiffness;
    private (double With, double Without, Energy Response) _slot;

    /// <summary>Null until an imbalance is known of.</summary>
    public FrequencyLog? Log { get; set; }

    public bool IsActive => timeline.Imbalances.Count > 0 || Log is { Carried: not 0 };

    public IEnumerable<string> Warnings => Log is not null && _settings.Utility is null
        ? ["Nobody bought a frequency response. Name the participant who does in 'frequency.utility'."]
        : [];

    public void Configure(Scenario scenario, double peakLoadKilowatts)
    {
        _settings = scenario.Get(FrequencySettings.Section);
        _stiffness = _settings.Stiffness(peakLoadKilowatts);
        Log ??= scenario.Get(EventKeys.Events).OfType<Imbalance>().Any() ? new FrequencyLog() : null;
    }

    /// <summary>The imbalance at a second, in kW, and where the span that starts there must end.</summary>
    public (double Kilowatts, long Until) ImbalanceAt(long second)
    {
        var (kilowatts, end) = (0.0, second + LongestSpan);
        foreach (var imbalance in timeline.Imbalances)
        {
            kilowatts += imbalance.Kilowatts.At(second, out var until);
            end = Math.Min(end, until);
        }

        return (kilowatts, end);
    }

    public void Respond(double imbalance, int seconds)
    {
        var log = Log ??= new FrequencyLog();
        var bought = 0.0;
        if (_settings.Utility is { } utility)
        {
            var (lack, edge) = (-imbalance * seconds, _settings.BandHertz * _stiffness * seconds);
            var needed = Beyond(lack + log.Carried, edge);

            // Making up for the past must not push the frequency out of the other side of the band.
            var useful = Math.Clamp(needed, Math.Min(lack - edge, 0), Math.Max(lack + edge, 0));
            bought = Buy(utility, useful, Math.Abs(lack + log.Carried) / seconds / _stiffness);
            log.Carried = needed - bought;
            log.Shortfall += Math.Abs(Beyond(lack - bought, edge));
        }

        var (with, without) = ((imbalance + (bought / seconds)) / _stiffness, imbalance / _stiffness);
        log.With = log.With.Including(with, seconds, _settings.BandHertz);
        log.Without = log.Without.Including(without, seconds, _settings.BandHertz);
        _slot.With = Math.MaxMagnitude(_slot.With, with);
        _slot.Without = Math.MaxMagnitude(_slot.Without, without);
    }

    /// <summary>Ends a settled slot, and gives its figures.</summary>
    public FrequencyFigures? CloseSlot()
    {
        if (_settings.Utility is { } utility)
        {
            Log?.Add(inputs, utility);
        }

        var (with, without, response) = _slot;
        _slot = default;
        return Log is null ? null : new(_settings.NominalHertz + with, _settings.NominalHertz + without, response);
    }

    public FrequencySummary? Summarise() => Log?.Summarise(setup, _settings.NominalHertz);

    private static double Beyond(double value, double edge) => value - Math.Clamp(value, -edge, edge);

    private double Buy(int utility, double wanted, double deviation)
    {
        if (wanted == 0 || inputs.Down[utility] || timeline.Islands.Holds(setup.Participants[utility].Zone))
        {
            return 0;
        }

        var exact = (wanted / KilowattSecondsPerWattHour) + Log!.Remainder;
        var asked = new Energy((long)Math.Round(wanted > 0 ? Math.Max(exact, 0) : Math.Min(exact, 0)));
        var offered = CollectOffers(utility, raise: wanted > 0, CapAt(deviation));
        var received = reserves.Buy(utility, asked);
        plans[utility].Relayed += received;
        _slot.Response += Energy.Max(received, -received);

        var enough = offered && received == asked;
        Log.Remainder = enough ? exact - asked.WattHours : 0;
        return enough ? wanted : received.WattHours * KilowattSecondsPerWattHour;
    }

    private Price CapAt(double deviation)
    {
        var cap = Price.Max(_settings.PriceCap ?? inputs.Rates[0].Import, Price.Zero);
        return new Price(cap.Millionths * deviation switch { >= 0.5 => 5, >= 0.3 => 3, _ => 1 });
    }

    /// <returns>Whether there was any.</returns>
    private bool CollectOffers(int utility, bool raise, Price cap)
    {
        for (var i = 0; i < _settings.Providers.Count; i++)
        {
            var provider = _settings.Providers[i];
            if ((raise ? reserves.Fee(provider, utility) : reserves.Fee(utility, provider)) is not { } fee)
            {
                continue;
            }

            var rate = inputs.Rates[setup.Participants[provider].Tariff];
            if (raise)
            {
                Offer(provider, DispatchAction.Discharge, _settings.BatteryPrice ?? rate.Import, fee, cap);
                Offer(provider, DispatchAction.OffWindow, _settings.OffWindowPrice ?? rate.Import, fee, cap);
            }
            else
            {
                Offer(provider, DispatchAction.Curtail, _settings.CurtailmentPrice ?? rate.Export, fee, cap);
            }
        }

        return reserves.HasOffers;
    }

    private void Offer(int provider, DispatchAction action, Price price, Price fee, Price cap)
    {
        var ask = Price.Max(price, Price.Zero);
        if (ask + fee <= cap)
        {
            reserves.Add(provider, action, ask, ask + fee);
        }
    }
}
