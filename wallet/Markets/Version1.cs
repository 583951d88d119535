using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Markets;

/// <summary>What users are told about a market that still runs on version 1 of the contracts.</summary>
internal static class Version1
{
    private const string Upgrade =
        "The operator replaces the market with `exchange wallet operator upgrade`, and each member follows with "
        + "`exchange wallet move`.";

    public static void Warn(MarketContracts market, ExchangeFolder folder)
    {
        if (market.Rules.Version == 1)
        {
            Output.Warn(
                "This market has contracts of version 1, with known faults: a member can raise a neighbour's bill. "
                + (folder.HoldsDevnet ? "`exchange devnet up` with a new --dir starts one of version 2." : Upgrade));
        }
    }

    /// <param name="market">The market.</param>
    /// <param name="action">What version 1 cannot do, as in "expel a member".</param>
    /// <exception cref="BadInputException">The market is of version 1.</exception>
    public static void Refuse(MarketContracts market, string action)
    {
        if (market.Rules.Version == 1)
        {
            throw new BadInputException(
                $"It takes version 2 of the contracts to {action}, and this market has version 1.",
                "`exchange wallet operator upgrade` replaces it.");
        }
    }
}
