using System.Text;
using Exchange.Rules;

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
        var market = await CreateAsync(sender, plan, cancellation);
        var houses = plan.Tariffs.Select(tariff => tariff.Tariff.Supplier).Append(sender.Address).Distinct().ToList();

        // Each stage's sequences are independent of each other, which saves blocks on a chain that mines slowly.
        await Task.WhenAll(
            sender.SendAllAsync(Register(market.Registry, plan), cancellation),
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

    private static async Task<MarketContracts> CreateAsync(
        ISender sender, MarketPlan plan, CancellationToken cancellation)
    {
        var token = NewAsync("Token", plan.Currency);
        var registry = NewAsync("Registry", Structs.Write(plan.Schedule), Structs.Write(plan.Rules));
        var auction = NewAsync($"{plan.Rules.Mechanism}Auction");
        var exchange = await NewAsync("Exchange", await token, await registry);
        var forwards = NewAsync("Forwards", exchange);
        var reserves = NewAsync("Reserves", exchange);
        var (bond, penalty, fee, claimSlots) = plan.ClearerTerms;
        var clearing = await NewAsync(
            "Clearing", exchange, await auction, await forwards, (bond, penalty, fee, claimSlots));
        var wire = Artifact.Named("Exchange").Call(exchange, "wire", clearing, await forwards, await reserves);
        await sender.SendAsync(wire, cancellation);
        return await MarketContracts.ConnectAsync(sender.Chain, exchange, cancellation);

        async Task<Address> NewAsync(string name, params object[] arguments) =>
            (await sender.SendAsync(Artifact.Named(name).Create(arguments), cancellation)).Created!.Value;
    }

    private static IEnumerable<ContractCall> Register(RegistryContract registry, MarketPlan plan)
    {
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
