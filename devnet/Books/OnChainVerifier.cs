using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Keys;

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
        if (refusal.Arguments is not { } values)
        {
            return refusal.Reason;
        }

        string Order() => $"'{file.IdOf(values["step"].Count)}'";
        string Zone() => $"'{file.Network.Zones[values["zone"].Count].Name}'";
        var tier = values.All.Any(value => value.Name == "tier") ? values["tier"].Count : 0;
        return (tier > 0 ? $"in the emergency round of tier {tier}, " : "") + refusal.Error switch
        {
            "Overfilled" => $"the order {Order()} trades more than it may.",
            "Unbalanced" when values["surplus"].Whole > 0 => $"{values["surplus"].Energy} more are sold than bought.",
            "Unbalanced" => $"{-values["surplus"].Energy} more are bought than sold.",
            "LinkOverloaded" => $"more flows over the link above {Zone()} than its limit allows.",
            "WelfareNotBest" when tier > 0 =>
                $"an emergency bid goes short or a cheaper offer is passed over, so no price in {Zone()} fits.",
            "WelfareNotBest" => $"other fills have more welfare, since no price in {Zone()} supports these.",
            "TieBrokenWrongly" => $"a tie at {Zone()} must go to the fills that trade most, then flow least, and then "
                + "follow the slot's order of zones.",
            "UnfairShare" => $"the order {Order()} does not get the share that the tie rule gives it.",
            "WrongFill" => $"the order {Order()} must trade {values["expected"].Energy} in the ordinary round.",
            _ => refusal.Reason,
        };
    }
}
