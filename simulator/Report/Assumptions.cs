using Exchange.Simulator.Devices;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Weather;

namespace Exchange.Simulator.Report;

/// <summary>
/// Sentences on where a run's inputs came from. The page adds the market, the tariff and the forecast.
/// </summary>
internal static class Assumptions
{
    public static IEnumerable<string> Of(Scenario scenario)
    {
        var all = scenario.Participants;
        var metered = all.Count(participant => (participant.MeterLoad ?? participant.MeterGeneration) is not null);
        var modelled = all.Any(participant => participant.Settings.Has(DeviceTypes.Key));
        var real = all.Count(participant => participant.Settings.Has(Loop.RealSites.Site));
        yield return metered switch
        {
            _ when real > 0 => $"Live meters gave the energy of {real:N0} of {all.Count:N0} participants.",
            0 => "Nobody's energy comes from a meter file: it follows the devices in the scenario.",
            _ when metered < all.Count =>
                $"Meter files give the energy of {metered:N0} of {all.Count:N0} participants.",
            _ when modelled => "Meter files give everyone's energy, with modelled devices added on top.",
            _ => "Meter files give everyone's energy.",
        };

        if (all.Any(participant => (participant.LoadFactor ?? participant.GenerationFactor) is not null))
        {
            yield return $"Some participants are copies, varied at random from seed {scenario.Seed}.";
        }

        if (modelled)
        {
            yield return scenario.Settings.Has(WeatherSettings.Key)
                ? $"The scenario gives the weather; whatever it leaves open is drawn from seed {scenario.Seed}."
                : $"Any weather or habits that devices follow are drawn from seed {scenario.Seed}, not measured.";
        }

        if (scenario.Tariffs.Any(tariff => tariff.Alone is not null))
        {
            yield return "Bills alone follow the keys under 'alone', wherever a tariff has them.";
        }

        if (scenario.Market.HeatOwners.Count > 0)
        {
            yield return "Bills include heat and boilers. Energy is electricity, unless a heat zone is chosen.";
        }

        if (scenario.Source.Assignments is { Count: > 0 } changes)
        {
            var words = changes.Select(change =>
                change.Value is YamlText { Text: { } text } ? $"{change.Key} = {text}" : change.Key);
            yield return $"Changed for this run: {string.Join("; ", words)}.";
        }
    }
}
