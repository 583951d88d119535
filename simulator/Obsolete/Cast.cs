using Exchange.Node.Tenders;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Tenders;

[Obsolete("Use DealerRoles.")]
public static class Cast
{
    public static bool IsNeeded(Scenario scenario) => DealerRoles.IsNeeded(scenario);

    public static int MostAgreements(Scenario scenario) => DealerRoles.MostAgreements(scenario);

    public static DealerSettings?[] Of(Scenario scenario) => DealerRoles.Of(scenario);
}
