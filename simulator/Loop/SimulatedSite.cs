using System.Runtime.CompilerServices;
using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Loop;

/// <summary>
/// A participant's simulated site, and its twin: the same devices with no exchange, which gives the bill alone. The
/// twin is forked only once awards or faults can make the two differ.
/// </summary>
internal sealed class SimulatedSite(ParticipantSettings participant, Site site, DeliveryRecord record, Islands islands)
    : IScenarioSite
{
    private readonly int _number = participant.Number;
    private readonly int _zone = participant.Zone;

    // The sums over a disturbed slot's spans. Boxed, because the loop's speed depends on how small a site is.
    private StrongBox<(Delivery Delivered, Delivery Alone, Energy Outage, Energy Called)>? _spans;

    public Site Site { get; private set; } = site;

    public Site? Twin { get; private set; }

    /// <summary>A site with a communal battery waits for the <see cref="CommunalBatteryPlanner"/>.</summary>
    public ValueTask PlanAsync(CancellationToken cancellation)
    {
        if (!Site.IsCommunal)
        {
            Plan(neighbours: Energy.Zero);
        }

        return ValueTask.CompletedTask;
    }

    public void Plan(Energy neighbours)
    {
        if (record.IsDisturbed || Site.FollowsAwards)
        {
            Twin ??= Site.Copy();
        }

        Site.Plan(record.RateOf(_number), islands.Holds(_zone), ref record.Inputs.Outlooks[_number], neighbours);
        if (record.IsDisturbed)
        {
            PlanTwin();
            (_spans ??= new()).Value = default;
        }
    }

    /// <summary>In a slot with no fault, runs all that does not depend on the award.</summary>
    /// <returns>Whether that was everything.</returns>
    public bool RunAhead()
    {
        if (Twin is not null)
        {
            PlanTwin();
        }

        var alone = Twin ?? Site;
        var delivery = alone.Run();
        var (figures, reading) = (Figures(delivery, alone), new Reading(delivery.Net));
        record.WriteAlone(_number, figures, reading);
        if (Twin is null)
        {
            record.Write(_number, figures, reading);
        }

        return Twin is null;
    }

    /// <summary>In a slot with a fault, runs one span as it is dispatched.</summary>
    public void RunSpan(int seconds, in DispatchPlan plan)
    {
        var islanded = islands.Holds(_zone);
        var delivery = Site.Run(seconds, plan.Dispatch);
        SlotChecks.Followed(record.Inputs.Slot, plan.Net, delivery.Net);

        // What a utility buys for the frequency passes through its meter to the grid.
        ref var sums = ref _spans!.Value;
        sums.Delivered += delivery with { Net = delivery.Net + plan.Relayed };
        sums.Called += plan.Called;
        sums.Outage += islanded ? delivery.Net - plan.Called : Energy.Zero;
        sums.Alone += Twin!.Run(seconds, islanded ? Isolated(Twin, seconds) : default);
    }

    public ValueTask DeliverAsync(Award award, CancellationToken cancellation)
    {
        if (record.IsDisturbed)
        {
            var ((delivered, alone, outage, called), cut) = (_spans!.Value, record.IslandSeconds[_zone]);
            record.Write(_number, Figures(delivered, Site), new Reading(delivered.Net, outage, cut, called));
            record.WriteAlone(_number, Figures(alone, Twin!), new Reading(alone.Net, Energy.Zero, cut));
        }
        else if (Twin is not null)
        {
            Site.Follow(award);
            var delivery = Site.Run();
            record.Write(_number, Figures(delivery, Site), new Reading(delivery.Net));
        }

        return ValueTask.CompletedTask;
    }

    public void SetFailed(string device, bool failed)
    {
        // A change may have removed the device since its failure was read.
        if (Site.Devices.Any(each => each.Name == device))
        {
            Site.SetFailed(device, failed);
            Twin?.SetFailed(device, failed);
        }
    }

    /// <summary>Builds the site anew from changed settings. Devices that keep their name keep their state.</summary>
    public void Rebuild(Scenario scenario, Surroundings changed)
    {
        var state = Save();
        Site = new Site(scenario.Participants[_number], changed);
        Restore(state);
    }

    public MemberState Save() => new(Site.Save(), Twin?.Save());

    public void Restore(MemberState state)
    {
        Twin = null;
        if (state.Site is not null)
        {
            Site.Restore(state.Site);
        }

        if (state.Twin is not null)
        {
            Twin = Site.Copy();
            Twin.Restore(state.Twin);
        }
    }

    private static SiteFigures Figures(in Delivery delivery, Site site) => new(
        delivery.Load, delivery.Generation, delivery.Unserved, delivery.Curtailed, site.StoredKwh, site.CapacityKwh);

    private static Dispatch Isolated(Site site, int seconds)
    {
        var plan = new DispatchPlan { Room = site.Look(seconds) };
        IslandBalance.KeepToPosition(ref plan);
        return plan.Dispatch;
    }

    private void PlanTwin()
    {
        Outlook unused = default;
        Twin!.Plan(record.RateAloneOf(_number), islands.Holds(_zone), ref unused);
    }
}
