using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Faults;

/// <summary>Serves from opted-in reserves the emergencies that no auction could serve.</summary>
internal sealed class EmergencyCalls(
    MarketSetup setup, GateInputs inputs, DispatchPlan[] plans, Islands islands, ReserveDispatcher reserves)
{
    private readonly List<int> _callers = [];

    /// <param name="afterGate">Whether the span starts inside the slot, so that the auction is out of date.</param>
    public void Apply(bool afterGate)
    {
        var isBeyondAuction = afterGate || setup.Rules.Mechanism == Mechanism.None;
        for (var tier = 1; isBeyondAuction && tier <= Participant.LowestTier; tier++)
        {
            _callers.Clear();
            Energy needed = default, offered = default;
            for (var i = 0; i < plans.Length; i++)
            {
                offered += plans[i].Urgent == Energy.Zero ? DispatchAction.Reserve.RoomIn(plans[i]) : Energy.Zero;
                if (plans[i].Tier == tier && NeedOf(i) > Energy.Zero)
                {
                    _callers.Add(i);
                    needed += NeedOf(i);
                }
            }

            // A tier shares a shortage pro rata; then each may take what another could not reach.
            var shares = new ProRata(Energy.Min(needed, offered), needed);
            foreach (var caller in _callers)
            {
                Call(caller, shares.Next(NeedOf(caller)));
            }

            foreach (var caller in _callers)
            {
                Call(caller, NeedOf(caller));
            }
        }
    }

    private bool IsIslanded(int participant) => islands.Holds(setup.Participants[participant].Zone);

    private Energy NeedOf(int caller)
    {
        ref readonly var site = ref plans[caller];
        if (site.Urgent == Energy.Zero || inputs.Down[caller])
        {
            return Energy.Zero;
        }

        if (IsIslanded(caller))
        {
            return site.UrgentShed;
        }

        var covered = Energy.Max(site.Position, Energy.Zero) + site.Called;
        return inputs.Emergencies[caller] ? Energy.Zero : Energy.Min(site.Net, site.Urgent) - covered;
    }

    private void Call(int caller, Energy wanted)
    {
        if (wanted <= Energy.Zero)
        {
            return;
        }

        var cap = setup.Rules.EmergencyCap;
        for (var i = 0; i < plans.Length; i++)
        {
            if (plans[i].Urgent == Energy.Zero && reserves.Fee(i, caller) is { } fee && fee <= cap)
            {
                var import = inputs.Rates[setup.Participants[i].Tariff].Import;
                var ask = Price.Max(Price.Min(import, cap - fee), Price.Zero);
                reserves.Add(i, DispatchAction.Reserve, ask, ask + fee);
            }
        }

        var received = reserves.Buy(caller, wanted);
        if (IsIslanded(caller))
        {
            plans[caller].Shed -= received;
        }
    }
}
