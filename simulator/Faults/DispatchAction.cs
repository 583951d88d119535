using Exchange.Rules;

namespace Exchange.Simulator.Faults;

/// <summary>One way to move a site's net: how far it can still go, and what applying it does.</summary>
internal sealed class DispatchAction(DispatchAction.Reach reach, DispatchAction.Effect effect)
{
    public delegate Energy Reach(in DispatchPlan plan);

    public delegate void Effect(ref DispatchPlan plan, Energy amount);

    public static DispatchAction Discharge { get; } = new(
        (in site) => site.Room.CanGive + site.Battery - site.Reserve,
        (ref site, amount) => site.Battery -= amount);

    public static DispatchAction Charge { get; } = new(
        (in site) => site.Room.CanTake - site.Battery,
        (ref site, amount) => site.Battery += amount);

    /// <summary>The batteries that opted in to emergencies, less whatever the site's batteries already give.</summary>
    public static DispatchAction Reserve { get; } = new(
        (in site) => site.Room.Reserve + Energy.Min(site.Battery, Energy.Zero) - site.Reserve,
        (ref site, amount) => site.Reserve += amount);

    public static DispatchAction OffWindow { get; } = new(
        (in site) => site.Room.OffWindow - site.OffWindow,
        (ref site, amount) => site.OffWindow += amount);

    public static DispatchAction Curtail { get; } = new(
        (in site) => site.Room.Curtailable - site.Curtail,
        (ref site, amount) => site.Curtail += amount);

    /// <summary>Curtails only what the site feeds in, never what serves its own load.</summary>
    public static DispatchAction CurtailExport { get; } = new(
        (in site) => Energy.Min(site.Export, site.Room.Curtailable - site.Curtail),
        (ref site, amount) => site.Curtail += amount);

    public static DispatchAction Uncurtail { get; } = new(
        (in site) => site.Curtail,
        (ref site, amount) => site.Curtail -= amount);

    /// <summary>The same action, as far as the site's connection can carry the energy out.</summary>
    public DispatchAction WithinExportCapacity() =>
        new((in site) => Energy.Min(reach(site), site.Capacity + site.Net), effect);

    /// <summary>The same action, as far as the site's connection can carry the energy in.</summary>
    public DispatchAction WithinImportCapacity() =>
        new((in site) => Energy.Min(reach(site), site.Capacity - site.Net), effect);

    public Energy RoomIn(in DispatchPlan plan) => Energy.Max(reach(plan), Energy.Zero);

    public void Apply(ref DispatchPlan plan, Energy amount) => effect(ref plan, amount);

    /// <summary>Takes up to an amount from some sites, in proportion to their room.</summary>
    /// <returns>What could not be taken.</returns>
    public Energy Spread(Energy amount, Span<DispatchPlan> plans, ReadOnlySpan<int> members)
    {
        if (amount == Energy.Zero)
        {
            return amount;
        }

        var room = Energy.Zero;
        foreach (var member in members)
        {
            room += RoomIn(plans[member]);
        }

        var shares = new ProRata(Energy.Min(amount, room), room);
        foreach (var member in members)
        {
            Apply(ref plans[member], shares.Next(RoomIn(plans[member])));
        }

        return amount - Energy.Min(amount, room);
    }
}
