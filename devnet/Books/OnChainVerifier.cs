using System.Numerics;
using Exchange.Bindings;
using Exchange.Bindings.Generated;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using static Exchange.Bindings.AbiNumbers;

namespace Exchange.Devnet.Books;

/// <summary>Has the auction's contract verify a solution to one book, on a temporary chain.</summary>
internal sealed class OnChainVerifier(BookFile file, MarketRules rules, Slot slot)
{
    // The least gas that one step costs. A book that cannot fit a transaction is refused before a chain starts.
    private const int LeastGasPerStep = 1000;

    public async Task<(AuctionVerdict Verdict, ChainCheck Chain)> JudgeAsync(
        byte[] solution, ChainKind kind, CancellationToken cancellation)
    {
        if (file.Book.Count > ContractCall.GasCap / LeastGasPerStep)
        {
            throw TooLarge();
        }

        await using var chain = await LocalChain.StartAsync(new ChainOptions { Kind = kind }, cancellation);
        var sender = chain.SenderFor(Key.Generate());
        await chain.FundAsync([sender.Address], cancellation);
        var address = await AuctionContract.DeployAsync(sender, rules.Mechanism, cancellation);
        var auction = new AuctionContract(chain.Client, address, rules, file.Network.Zones);
        var check = auction.Check(file.Book, file.Network.Links, slot, rules.PoolPrice ?? Price.Zero, solution);
        try
        {
            var receipt = await sender.SendAsync(check, cancellation);
            var chainId = await chain.Client.ChainIdAsync(cancellation);
            var verdict = await auction.JudgeAsync(check, cancellation);
            return (verdict, new ChainCheck(chainId, address.ToString(), Transactions: 1, receipt.GasUsed));
        }
        catch (RevertedException refusal) when (refusal.Error == "OutOfGas")
        {
            throw TooLarge();
        }
        catch (ChainRefusedException refusal) when (refusal.Mentions("gas"))
        {
            throw TooLarge();
        }
        catch (RevertedException refusal)
        {
            throw new RefusedException(
                $"The contract refused the solution ({refusal.Error}): {Explain(refusal)}", refusal);
        }
    }

    private RefusedException TooLarge() => new(
        $"Checking this book of {file.Book.Count:N0} orders needs more than the {ContractCall.GasCap:N0} gas that one "
        + "transaction may use. Clear it without --on-chain, or merge orders that share a zone and a price.");

    private string Explain(RevertedException refusal)
    {
        string Order(BigInteger step) => $"'{file.IdOf((int)step)}'";
        string Zone(BigInteger zone) => $"'{file.Network.Zones[(int)zone].Name}'";
        string InRound(BigInteger tier, string fault) =>
            tier > 0 ? $"in the emergency round of tier {tier}, {fault}" : fault;

        return refusal.Decoded switch
        {
            OverfilledError e => InRound(e.Tier, $"the order {Order(e.Step)} trades more than it may."),
            UnbalancedError e when e.Surplus > 0 =>
                InRound(e.Tier, $"{AsEnergy(e.Surplus)} more are sold than bought."),
            UnbalancedError e => InRound(e.Tier, $"{AsEnergy(-e.Surplus)} more are bought than sold."),
            LinkOverloadedError e =>
                InRound(e.Tier, $"more flows over the link above {Zone(e.Zone)} than its limit allows."),
            WelfareNotBestError e when e.Tier > 0 => InRound(
                e.Tier,
                $"an emergency bid goes short or a cheaper offer is passed over, so no price in {Zone(e.Zone)} fits."),
            WelfareNotBestError e => $"other fills have more welfare, since no price in {Zone(e.Zone)} supports these.",
            TieBrokenWronglyError e => InRound(
                e.Tier,
                $"a tie at {Zone(e.Zone)} must go to the fills that trade most, then flow least, and then follow the "
                + "slot's order of zones."),
            UnfairShareError e =>
                InRound(e.Tier, $"the order {Order(e.Step)} does not get the share that the tie rule gives it."),
            WrongFillError e => $"the order {Order(e.Step)} must trade {AsEnergy(e.Expected)} in the ordinary round.",
            _ => refusal.Reason,
        };
    }
}
