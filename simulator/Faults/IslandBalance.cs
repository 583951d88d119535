using Exchange.Rules;

namespace Exchange.Simulator.Faults;

/// <summary>Makes the nets of an island's sites sum to exactly zero over one span.</summary>
internal static class IslandBalance
{
    // From the highest priority down: emergencies by tier, other load of those with a tier, then everyone else.
    private static readonly Rank[] s_ranks =
        [Emergency(1), Emergency(2), Emergency(3), Ordinary(1), Ordinary(2), Ordinary(3), Ordinary(0)];

    private static readonly DispatchAction s_uncurtail = DispatchAction.Uncurtail.WithinExportCapacity();
    private static readonly DispatchAction s_discharge = DispatchAction.Discharge.WithinExportCapacity();
    private static readonly DispatchAction s_charge = DispatchAction.Charge.WithinImportCapacity();

    public static void Apply(Span<DispatchPlan> plans, ReadOnlySpan<int> members)
    {
        var unforeseen = Energy.Zero;
        foreach (var member in members)
        {
            ref var site = ref plans[member];
            KeepToPosition(ref site);
            var error = site.Room.Net - site.Forecast;
            unforeseen += error > Energy.Zero ? Energy.Min(site.UrgentShed, error) : Energy.Min(site.Curtail, -error);
        }

        // Nobody could trade what they did not foresee. Emergencies keep such load, and get such generation.
        Serve(unforeseen, s_ranks.AsSpan(..Participant.LowestTier), plans, members);

        var deficit = Energy.Zero;
        foreach (var member in members)
        {
            deficit += plans[member].Net;
        }

        if (deficit > Energy.Zero)
        {
            deficit = s_uncurtail.Spread(deficit, plans, members);
            deficit = s_discharge.Spread(deficit, plans, members);
            Shed(deficit, plans, members);
        }
        else
        {
            var surplus = Serve(-deficit, s_ranks, plans, members);
            surplus = s_charge.Spread(surplus, plans, members);
            DispatchAction.CurtailExport.Spread(surplus, plans, members);
        }
    }

    /// <summary>
    /// Sheds what a site did not buy and curtails what it did not sell, once its own batteries have done what they
    /// can. With no position, that is all there is to a site alone in an outage.
    /// </summary>
    public static void KeepToPosition(ref DispatchPlan site)
    {
        var unbought = site.Net - Energy.Max(site.Position, Energy.Zero);
        var unsold = Energy.Min(site.Position, Energy.Zero) - site.Net;
        if (unbought > Energy.Zero)
        {
            site.Battery = -Energy.Min(unbought, site.Room.CanGive);
            site.Shed = unbought + site.Battery;
        }
        else if (unsold > Energy.Zero)
        {
            site.Battery = Energy.Min(unsold, site.Room.CanTake);
            site.Curtail = unsold - site.Battery;
        }
    }

    private static void Shed(Energy amount, Span<DispatchPlan> plans, ReadOnlySpan<int> members)
    {
        for (var rank = s_ranks.Length - 1; rank >= 0; rank--)
        {
            amount = s_ranks[rank].Shed.Spread(amount, plans, members);
        }
    }

    private static Energy Serve(
        Energy amount, ReadOnlySpan<Rank> ranks, Span<DispatchPlan> plans, ReadOnlySpan<int> members)
    {
        foreach (var (_, serve) in ranks)
        {
            amount = serve.Spread(amount, plans, members);
        }

        return amount;
    }

    private static Rank Emergency(int tier) =>
        RankOf(tier, (in site) => site.Import, (in site) => site.UrgentShed);

    private static Rank Ordinary(int tier) =>
        RankOf(tier, (in site) => site.Import - site.Urgent, (in site) => site.Shed);

    // Only imports are shed: nobody loses load that its own generation serves.
    private static Rank RankOf(int tier, DispatchAction.Reach sheddable, DispatchAction.Reach servable) => new(
        new((in site) => site.Tier == tier ? sheddable(site) : Energy.Zero, (ref site, by) => site.Shed += by),
        new DispatchAction(
            (in site) => site.Tier == tier ? servable(site) : Energy.Zero,
            (ref site, by) => site.Shed -= by).WithinImportCapacity());

    private readonly record struct Rank(DispatchAction Shed, DispatchAction Serve);
}
