using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Tests.Simulator.Sites;

/// <summary>Drives the one site of a scenario by hand, with no market.</summary>
internal sealed class SiteRig
{
    private readonly Surroundings _surroundings;
    private Outlook _outlook;

    /// <param name="devices">The items of its list of devices.</param>
    /// <param name="settings">Assignments over six hours at 0.30 and 0.08; its name is <c>home</c>.</param>
    public SiteRig(string devices, params string[] settings)
    {
        Scenario = Load(devices, settings);
        _surroundings = new Surroundings(Scenario);
        Site = new Site(Scenario.Participants[0], _surroundings);
    }

    public Scenario Scenario { get; }

    public Site Site { get; }

    public Slot Next { get; set; }

    public Rate Rate { get; private set; }

    public Outlook Outlook => _outlook;

    public Device this[string name] => Site.Devices.Single(device => device.Name == name);

    public static Scenario Load(string devices, params string[] settings) => ScenarioSource.FromText(
        $$"""
        slot: 1h
        duration: 6h
        tariff: {import: 0.30, export: 0.08}
        participants:
          - name: home
            devices: [{{devices}}]
        """,
        Path.GetTempPath()).With(settings).Load();

    public Outlook Plan(bool islanded = false)
    {
        _surroundings.Prepare(Next);
        Rate = Scenario.Tariffs[Scenario.Participants[0].Tariff].RateIn(Next++);
        Site.Plan(Rate, islanded, ref _outlook);
        return _outlook;
    }

    /// <summary>Delivers the planned slot after so many watt-hours were traded.</summary>
    public Delivery Deliver(long bought = 0, long sold = 0)
    {
        Site.Follow(new Award { Bought = new(bought), Sold = new(sold) });
        return Site.Run();
    }

    public Delivery Step()
    {
        Plan();
        return Site.Run();
    }

    /// <summary>Runs alone to the end, and notes something after each slot.</summary>
    public List<T> Each<T>(Func<Delivery, T> note)
    {
        var notes = new List<T>();
        while (Next.Number < Scenario.Calendar.Count)
        {
            notes.Add(note(Step()));
        }

        return notes;
    }

    public List<long> Nets() => Each(slot => slot.Net.WattHours);

    public Delivery Total() => Each(slot => slot).Aggregate((sum, slot) => sum + slot);

    public double Bill() =>
        Each(slot => (double)(slot.Net * (slot.Net > Energy.Zero ? Rate.Import : Rate.Export)).Amount).Sum();
}
