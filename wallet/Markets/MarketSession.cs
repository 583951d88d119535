using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Terminal;
using Exchange.Wallet.Transactions;

namespace Exchange.Wallet.Markets;

/// <summary>
/// One command's connection to a market, with the names, currency and calendar that people know it by.
/// </summary>
public sealed class MarketSession : IDisposable
{
    /// <summary>
    /// A chain that is down when a command starts is reported at once; one that fails midway is waited for.
    /// </summary>
    private static readonly TimeSpan s_firstPatience = TimeSpan.FromSeconds(1);

    private MarketSession(Deployment deployment, MarketContracts contracts, Block latest, List<Member> members)
    {
        (Deployment, Contracts, Latest, Members) = (deployment, contracts, latest, members);
        Calendar = new MarketCalendar(deployment, contracts.Schedule, contracts.Rules);
        HashSet<string> taken = [];
        Names = [.. members.Select(
            (member, i) => taken.Add(member.Terms.Name) ? member.Terms.Name : $"{member.Terms.Name} #{i}")];
    }

    public Deployment Deployment { get; }

    public MarketContracts Contracts { get; }

    /// <summary>The chain's latest block when the command started.</summary>
    public Block Latest { get; }

    public IReadOnlyList<Member> Members { get; }

    /// <summary>The members' names. The registry allows a name twice, so a repeat gets its number added.</summary>
    public IReadOnlyList<string> Names { get; }

    public MarketCalendar Calendar { get; }

    public required MarketHistory History { get; init; }

    /// <summary>The first slot whose gate had not passed when the command started.</summary>
    public Slot OpenSlot => Contracts.Schedule.OpenSlot(Latest.Time);

    public static async Task<MarketSession> OpenAsync(Deployment deployment, CancellationToken cancellation)
    {
        var chain = await ReachAsync(deployment, cancellation);
        try
        {
            var contracts = await MarketContracts.ConnectAsync(chain, deployment.Exchange, cancellation);
            var latest = await chain.LatestBlockAsync(cancellation);
            return new MarketSession(deployment, contracts, latest, await contracts.Registry.MembersAsync(cancellation))
            {
                History = new MarketHistory(contracts),
            };
        }
        catch
        {
            chain.Dispose();
            throw;
        }
    }

    /// <summary>A client for the deployment's chain, once that has answered and is known to be the right one.</summary>
    public static async Task<ChainClient> ReachAsync(Deployment deployment, CancellationToken cancellation)
    {
        var (rpc, chainId, _) = deployment;
        using var probe = new ChainClient(rpc, s_firstPatience);
        var found = await probe.ChainIdAsync(cancellation);
        return chainId == 0 || found == chainId
            ? new ChainClient(rpc) { Archive = deployment.Archive }
            : throw new RefusedException($"The market is on chain {chainId}, but that address serves chain {found}.");
    }

    /// <summary>The participant of that name.</summary>
    public int Participant(string name, string? place = null) =>
        Terminal.Names.IndexOf("participant", name, Names, place);

    /// <summary>The participant that an address owns; of several, the one with that name.</summary>
    public int? OwnedBy(Address owner, string name)
    {
        List<int> owned = [.. Enumerable.Range(0, Members.Count).Where(number => Members[number].Owner == owner)];
        return owned.Count == 0 ? null : owned.FirstOrDefault(number => Names[number] == name, owned[0]);
    }

    public string NameOf(int participant) =>
        participant >= 0 && participant < Names.Count ? Names[participant] : $"participant {(uint)participant}";

    /// <summary>An amount with its currency.</summary>
    public string Show(Money money) => $"{Amounts.Show(money)} {Contracts.Currency}";

    public string Show(Price price) => $"{Amounts.Show(price)} {Contracts.Currency}/kWh";

    /// <summary>Sends calls one after another, and gives the market's events that they caused.</summary>
    /// <exception cref="RevertedException">A contract refused one. Its message has names and currency.</exception>
    public async Task<List<MarketEvent>> SendAsync(
        Key key, IEnumerable<ContractCall> calls, CancellationToken cancellation)
    {
        try
        {
            var receipts = await new TransactionSender(Contracts.Chain, key).SendAllAsync(calls, cancellation);
            return [.. receipts.SelectMany(Contracts.EventsIn)];
        }
        catch (RevertedException error) when (error.Arguments is { } arguments)
        {
            throw Reverts.Explain(error.Error, arguments, (name, value) => name switch
            {
                "participant" => NameOf(value.Count),
                _ when Reverts.IsMoney(name) => Show(value.Money),
                _ => $"{value}",
            });
        }
    }

    public void Dispose() => Contracts.Chain.Dispose();
}
