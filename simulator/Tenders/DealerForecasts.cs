using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Tenders;

/// <summary>Writes when there is dealing to do, and what each dealer's site then forecasts.</summary>
internal sealed class DealerForecasts(Scenario scenario, GateInputs inputs, SimulatedSite?[] sites)
{
    private readonly Calendar _calendar = scenario.Calendar;
    private readonly MarketSetup _setup = scenario.Market;
    private readonly DealingSheet _dealing = inputs.Dealing!;
    private bool _hasLots;

    public void Configure(Scenario current)
    {
        _dealing.Parts = DealerRoles.Of(current);
        _hasLots = _dealing.Parts.Any(parts => parts?.Lots is not null);
    }

    /// <summary>Call it once the sites have planned the slot.</summary>
    public void Plan()
    {
        _dealing.Notes.Clear();
        _dealing.Won.Clear();
        _dealing.DaySlots = SlotsOfNew(second => _calendar.LocalDay(second));
        _dealing.HourSlots = _hasLots ? SlotsOfNew(second => (second + _calendar.SecondOfDay(0)) / 3600) : 0;
        var slots = Math.Max(_dealing.DaySlots, _dealing.HourSlots);
        foreach (var participant in slots > 0 ? _dealing.Dealers : [])
        {
            _dealing.Forecasts[participant] = Forecast(participant, slots);
        }
    }

    /// <summary>Once the slot has run, tells each consumer's loads what its generator asked for each hour.</summary>
    public void PassOnQuotes()
    {
        foreach (var (consumer, quote) in _dealing.Won)
        {
            var byHour = quote.Index().ToLookup(
                slot => _calendar.SecondOfDay(_calendar.SecondOf(inputs.Slot + slot.Index)) / 3600,
                slot => slot.Item.Millionths / 1e6);
            var prices = Enumerable.Range(0, QuotedPrices.Hours)
                .Select(hour => byHour[hour].DefaultIfEmpty(double.NaN).Average()).ToArray();
            foreach (var load in sites[consumer]?.Site.Devices.OfType<Load>() ?? [])
            {
                load.Learn(_calendar.SecondOf(inputs.Slot), prices);
            }
        }
    }

    /// <summary>
    /// How many slots start in the day or hour that begins with this one; none if it began earlier. The run's start and
    /// end begin one too, so that nothing is bought for a time that never comes.
    /// </summary>
    private int SlotsOfNew(Func<long, long> periodAt)
    {
        bool Begins(Slot slot) => slot.Number == 0
            || slot.Number == _calendar.Count
            || periodAt(_calendar.SecondOf(slot)) != periodAt(_calendar.SecondOf(slot - 1));
        if (!Begins(inputs.Slot))
        {
            return 0;
        }

        var count = 1;
        while (count < Agreement.MaxShape && !Begins(inputs.Slot + count))
        {
            count++;
        }

        return count;
    }

    /// <summary>The open slot is the site's outlook. A real site has no more to tell.</summary>
    private Expectation[] Forecast(int participant, int slots)
    {
        var (member, site) = (_setup.Participants[participant], sites[participant]?.Site);
        var rate = inputs.Outlooks[participant].Peers.Limits(inputs.Rates[member.Tariff]);
        var limit = member.ConnectionLimit;
        Energy Allowed(Energy net) => Energy.Max(-limit, Energy.Min(net, limit));

        var forecast = new Expectation[site is null ? 1 : slots];
        forecast[0] = new Expectation(Allowed(inputs.Outlooks[participant].Net), rate.Import, rate.Export);
        var periods = forecast.Length > 1 ? site!.Ahead.Periods : [];
        for (int slot = 1, period = 0; slot < forecast.Length; slot++)
        {
            var second = _calendar.SecondOf(inputs.Slot + slot);
            while (period < periods.Length - 1 && periods[period].End <= second)
            {
                period++;
            }

            var ahead = periods[period];
            var kilowatts = ahead.NetKw + MovedKw(site!, second);
            var import = PriceOf(site!.Ahead.PeerPriceIn(ahead));
            forecast[slot] = new Expectation(Allowed(_calendar.EnergyOf(kilowatts)), import, PriceOf(ahead.Export));
        }

        return forecast;
    }

    private static Price PriceOf(double perKilowattHour) =>
        Price.Max(-Price.Limit, Price.Min(Price.FromPerKilowattHour((decimal)perKilowattHour), Price.Limit));

    /// <summary>What load shifting has planned, which the horizon leaves out.</summary>
    private double MovedKw(Site site, long second)
    {
        var moment = site.Ahead.WithoutWeather(second, _calendar.SlotSeconds);
        double moved = 0;
        foreach (var load in site.Devices.OfType<Load>().Where(load => load is { LooksAhead: true, Failed: false }))
        {
            moved += load.Run(ref moment) - load.Expect(ref moment);
        }

        return moved / moment.Hours / 1000;
    }
}
