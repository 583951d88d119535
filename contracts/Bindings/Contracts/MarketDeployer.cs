using System.Text;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using Nethereum.Contracts;

namespace Exchange.Bindings;

/// <summary>Deploys a market, and registers and funds its members in batches that each fit a transaction.</summary>
public static class MarketDeployer
{
    /// <summary>At some 23,000 gas for each new word of storage, a batch stays well under the cap.</summary>
    private const int WordsPerBatch = 500;

    /// <summary>The sender becomes the operator, and the issuer of the token.</summary>
    public static async Task<MarketContracts> DeployAsync(
        ISender sender, MarketPlan plan, CancellationToken cancellation)
    {
        var market = await CreateContractsAsync(sender, plan, existingToken: null, cancellation);
        var houses = plan.Tariffs.Select(tariff => tariff.Tariff.Supplier).Append(sender.Address).Distinct().ToList();

        // Each stage's sequences are independent of each other, which saves blocks on a chain that mines slowly.
        await Task.WhenAll(
            sender.SendAllAsync(Register(market.Registry, plan), cancellation),
            sender.SendAllAsync(market.Sharing?.PublishShares(default, plan.Sharing!.Shares) ?? [], cancellation),
            sender.SendAllAsync(Issue(market, plan, houses.Count), cancellation));
        var deposits = plan.Founders.Select((founder, number) => (number, founder.Deposit)).Chunk(WordsPerBatch / 2);
        await TogetherAsync(
        [
            .. deposits.Select(market.Exchange.Deposit),
            .. houses.Select(house => market.Exchange.DepositHouse(house, plan.HouseDeposit)),
        ]);
        await TogetherAsync(plan.Clearers.Select(market.Clearing.Bond));
        return market;

        Task TogetherAsync(IEnumerable<ContractCall> calls) =>
            Task.WhenAll(calls.Select(call => sender.SendAsync(call, cancellation)));
    }

    /// <summary>Sends calls one after another, each once the one before is mined.</summary>
    public static async Task<List<TransactionReceipt>> SendAllAsync(
        this ISender sender, IEnumerable<ContractCall> calls, CancellationToken cancellation)
    {
        List<TransactionReceipt> receipts = [];
        foreach (var call in calls)
        {
            receipts.Add(await sender.SendAsync(call, cancellation));
        }

        return receipts;
    }

    /// <summary>
    /// Deploys a market for a token that exists, and registers its members. It opens no account and moves no money.
    /// </summary>
    internal static async Task<MarketContracts> DeployUnfundedAsync(
        ISender sender, MarketPlan plan, Address token, CancellationToken cancellation)
    {
        var market = await CreateContractsAsync(sender, plan, token, cancellation);
        await sender.SendAllAsync(Register(market.Registry, plan), cancellation);
        return market;
    }

    private static async Task<MarketContracts> CreateContractsAsync(
        ISender sender, MarketPlan plan, Address? existingToken, CancellationToken cancellation)
    {
        var token = existingToken is { } address
            ? Task.FromResult(address.ToHex())
            : NewAsync(new TokenAbi.TokenDeployment(plan.Currency));
        var registry = NewAsync(
            new RegistryAbi.RegistryDeployment(Structs.Write(plan.Schedule), Structs.Write(plan.Rules)));
        var auction = AuctionContract.DeployAsync(sender, plan.Rules.Mechanism, cancellation);
        var exchange = await NewAsync(new ExchangeAbi.ExchangeDeployment(await token, await registry));
        var forwards = NewAsync(new ForwardsAbi.ForwardsDeployment(exchange));
        var reserves = NewAsync(new ReservesAbi.ReservesDeployment(exchange));
        var clearing = await NewAsync(new ClearingAbi.ClearingDeployment(
            exchange, (await auction).ToHex(), await forwards, Structs.Write(plan.ClearerTerms)));
        if (plan.Sharing is { } terms)
        {
            var window = terms.Window ?? plan.Schedule.SharingWindow;
            var name = new ExchangeAbi.WireSharingFunction(
                await NewAsync(SharingContract.Deployment(exchange, terms.Rules, window)));
            await sender.SendAsync(name.To(Address.FromHex(exchange)), cancellation);
        }

        var wire = new ExchangeAbi.WireFunction(clearing, await forwards, await reserves);
        await sender.SendAsync(wire.To(Address.FromHex(exchange)), cancellation);
        return await MarketContracts.ConnectAsync(sender.Chain, Address.FromHex(exchange), cancellation);

        async Task<string> NewAsync<TMessage>(TMessage deployment)
            where TMessage : ContractDeploymentMessage, new() =>
            (await sender.CreateAsync(deployment.ToCreation(), cancellation)).ToHex();
    }

    private static IEnumerable<ContractCall> Register(RegistryContract registry, MarketPlan plan)
    {
        if (plan.CorrectionWindow is { } window)
        {
            yield return registry.Call(new RegistryAbi.SetCorrectionWindowFunction(window));
        }

        var zones = 0;
        foreach (var batch in Batches(plan.Zones, added => 4 + Words(added.Zone.Name)))
        {
            yield return registry.AddZones(zones, batch);
            zones += batch.Count;
        }

        foreach (var batch in Batches(plan.Tariffs, added => 4 + Words(added.Tariff.Name)))
        {
            yield return registry.AddTariffs(batch);
        }

        var members = plan.Founders.Select(founder => founder.Member);
        foreach (var batch in Batches(members, member => 4 + Words(member.Terms.Name) + Words(member.Url)))
        {
            yield return registry.Admit(batch);
        }

        if (plan.Oracle is { } oracle)
        {
            yield return registry.SetOracle(oracle);
        }
    }

    private static IEnumerable<ContractCall> Issue(MarketContracts market, MarketPlan plan, int houses)
    {
        var deposits = plan.Founders.Aggregate(
            new Money(plan.HouseDeposit.Billionths * houses), (total, founder) => total + founder.Deposit);
        var bonds = new Money(plan.ClearerTerms.Bond.Billionths * plan.Clearers.Count);
        var grants = plan.Founders.Where(founder => founder.Tokens > Money.Zero)
            .Select(founder => (founder.Member.Owner, founder.Tokens))
            .Append((market.Operator, deposits + bonds + plan.OperatorTokens));
        return
        [
            .. grants.Chunk(WordsPerBatch / 2).Select(market.Token.Mint),
            market.Token.Approve(market.Exchange.Address, deposits),
            market.Token.Approve(market.Clearing.Address, bonds),
        ];
    }

    private static int Words(string text) => 1 + ((Encoding.UTF8.GetByteCount(text) + Hash.Size - 1) / Hash.Size);

    private static IEnumerable<List<T>> Batches<T>(IEnumerable<T> items, Func<T, int> words)
    {
        List<T> batch = [];
        var size = 0;
        foreach (var item in items)
        {
            if (batch.Count > 0 && size + words(item) > WordsPerBatch)
            {
                yield return batch;
                (batch, size) = ([], 0);
            }

            batch.Add(item);
            size += words(item);
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
