using Exchange.Rules;

namespace Exchange.Simulator.Faults;

/// <summary>One way to move a site's net: how far it can still go, and what pulling it does.</summary>
internal sealed class Lever(Lever.Reach reach, Lever.Effect effect)
{
    public delegate Energy Reach(in Stance stance);

    public delegate void Effect(ref Stance stance, Energy amount);

    public static Lever Discharge { get; } = new(
        (in site) => site.Room.CanGive + site.Battery - site.Reserve,
        (ref site, amount) => site.Battery -= amount);

    public static Lever Charge { get; } = new(
        (in site) => site.Room.CanTake - site.Battery,
        (ref site, amount) => site.Battery += amount);

    /// <summary>The batteries that opted in to emergencies, less whatever the site's batteries already give.</summary>
    public static Lever Reserve { get; } = new(
        (in site) => site.Room.Reserve + Energy.Min(site.Battery, Energy.Zero) - site.Reserve,
        (ref site, amount) => site.Reserve += amount);

    public static Lever OffWindow { get; } = new(
        (in site) => site.Room.OffWindow - site.OffWindow,
        (ref site, amount) => site.OffWindow += amount);

    public static Lever Curtail { get; } = new(
        (in site) => site.Room.Curtailable - site.Curtail,
        (ref site, amount) => site.Curtail += amount);

    /// <summary>Curtails only what the site feeds in, never what serves its own load.</summary>
    public static Lever CurtailExport { get; } = new(
        (in site) => Energy.Min(site.Export, site.Room.Curtailable - site.Curtail),
        (ref site, amount) => site.Curtail += amount);

    public static Lever Uncurtail { get; } = new(
        (in site) => site.Curtail,
        (ref site, amount) => site.Curtail -= amount);

    public Energy RoomIn(in Stance stance) => Energy.Max(reach(stance), Energy.Zero);

    public void Pull(ref Stance stance, Energy amount) => effect(ref stance, amount);

    /// <summary>Takes up to an amount from some sites, in proportion to their room.</summary>
    /// <returns>What could not be taken.</returns>
    public Energy Spread(Energy amount, Span<Stance> stances, ReadOnlySpan<int> members)
    {
        if (amount == Energy.Zero)
        {
            return amount;
        }

        var room = Energy.Zero;
        foreach (var member in members)
        {
            room += RoomIn(stances[member]);
        }

        var shares = new ProRata(Energy.Min(amount, room), room);
        foreach (var member in members)
        {
            Pull(ref stances[member], shares.Next(RoomIn(stances[member])));
        }

        return amount - Energy.Min(amount, room);
    }
}
