using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Markets;

namespace Exchange.Simulator.Charges;

/// <summary>A participant's charges in the slots that a devnet has played, with each change from its time on.</summary>
internal static class TariffHistory
{
    /// <param name="scenario">As it began.</param>
    /// <param name="injections">What was typed while it ran.</param>
    /// <param name="participant">The number in the registry.</param>
    /// <param name="slots">How many slots to follow. Any later one has the tariff of the last.</param>
    /// <returns>Null for a member who is not the scenario's, or never had charges.</returns>
    public static MemberCharges? Of(Scenario scenario, Injection[] injections, int participant, int slots)
    {
        if (scenario.Participants.ElementAtOrDefault(participant) is not { Tariff: var number })
        {
            return null;
        }

        var (calendar, events) = (scenario.Calendar, new ScenarioEvents(scenario, warn: _ => { }));
        var typed = injections.ToLookup(injection => calendar.SlotAt(injection.Second));
        List<(Slot From, Tariff Tariff)> tariffs = [(default, scenario.Tariffs[number])];
        for (Slot slot = default; slot.Number < slots; slot++)
        {
            events.Replay([.. typed[slot]]);
            events.MoveTo(slot);
            if (!ReferenceEquals(events.Current.Tariffs[number], tariffs[^1].Tariff))
            {
                tariffs.Add((slot, events.Current.Tariffs[number]));
            }
        }

        var clock = new TariffClock(calendar);
        return tariffs.Exists(entry => entry.Tariff.Charges is not null) ? new(calendar.TimeZone, RatesIn) : null;

        ChargeRates RatesIn(Slot slot)
        {
            clock.MoveTo(slot, tariffs.FindLast(entry => entry.From <= slot).Tariff);
            return clock.Now.Charges;
        }
    }
}
