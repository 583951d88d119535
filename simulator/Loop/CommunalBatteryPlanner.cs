using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Loop;

/// <summary>
/// Tells each communal battery what its zone, with those below it, expects to have left over or to lack. It stands
/// for a meter where that zone joins the network, and knows no more of the future than the members' own forecasts.
/// </summary>
internal sealed class CommunalBatteryPlanner(MarketSetup setup, GateInputs inputs, SimulatedSite?[] sites)
{
    private readonly Energy[] _nets = new Energy[setup.Zones.Count];
    private int[] _owners = [];

    /// <summary>Finds the sites that have such a battery, those in the deepest zones first.</summary>
    public void Configure() => _owners =
    [
        .. Enumerable.Range(0, setup.SiteCount)
            .Where(site => sites[site]?.Site is { IsCommunal: true })
            .OrderByDescending(site => setup.Participants[site].Zone),
    ];

    /// <summary>Plans those sites, once all others have. Each sees what the ones before it leave.</summary>
    public void Plan()
    {
        if (_owners.Length == 0)
        {
            return;
        }

        Array.Clear(_nets);
        for (var site = 0; site < setup.SiteCount; site++)
        {
            if (sites[site]?.Site is not { IsCommunal: true })
            {
                Count(site, inputs.Outlooks[site].Net);
            }
        }

        for (int zone = _nets.Length - 1, next = 0; next < _owners.Length; zone--)
        {
            for (; next < _owners.Length && setup.Participants[_owners[next]].Zone == zone; next++)
            {
                sites[_owners[next]]!.Plan(neighbours: _nets[zone]);
                Count(_owners[next], NetOfAllOffered(inputs.Outlooks[_owners[next]]));
            }

            if (setup.Zones[zone].Parent is not Zone.NoParent and var parent
                && inputs.Links[zone] is { Cut: false } link)
            {
                _nets[parent] += Within(_nets[zone], link.Up, link.Down);
            }
        }
    }

    private static Energy Within(Energy net, Energy mostOut, Energy mostIn) =>
        Energy.Max(-mostOut, Energy.Min(net, mostIn));

    private static Energy NetOfAllOffered(in Outlook outlook)
    {
        var net = outlook.Net;
        foreach (var step in outlook.Flexibility.Steps)
        {
            net += step.Buys ? step.Energy : -step.Energy;
        }

        return net;
    }

    private void Count(int site, Energy net)
    {
        var participant = setup.Participants[site];
        var limit = inputs.Down[site] ? Energy.Zero : participant.ConnectionLimit;
        _nets[participant.Zone] += Within(net, limit, limit);
    }
}
