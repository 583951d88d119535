using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Threading;

namespace Exchange.Devnet.Dashboard;

/// <summary>
/// What the dashboard shows of the chain. It is read only while a page asks, and once for each block.
/// </summary>
internal sealed class ChainViewCache(Deployment deployment) : IDisposable
{
    private const int MostContracts = 1000;

    /// <summary>How many blocks to look back for the last clearing, then how many if those held none.</summary>
    private static readonly int[] s_lookBack = [16, 400];

    private readonly ChainClient _chain = new(deployment.Rpc, patience: TimeSpan.FromSeconds(2));
    private readonly AsyncLock _lock = new();
    private readonly SortedDictionary<int, ContractView> _contracts = [];
    private MarketContracts? _market;
    private List<Member> _members = [];
    private ChainView _view = new(Block: -1, [], null, [], []);

    public async Task<ChainView> ReadAsync(CancellationToken cancellation)
    {
        using var holder = await _lock.EnterAsync(cancellation);
        try
        {
            var head = await _chain.BlockNumberAsync(cancellation);
            return _view = head == _view.Block ? _view : await CatchUpAsync(head, cancellation);
        }
        catch (RefusedException error)
        {
            return _view with { Trouble = error.Message };
        }
    }

    public void Dispose() => _chain.Dispose();

    private async Task<ChainView> CatchUpAsync(long head, CancellationToken cancellation)
    {
        var market = _market ??= await MarketContracts.ConnectAsync(_chain, deployment.Exchange, cancellation);
        if ((await market.Registry.CountsAsync(cancellation)).Participants != _members.Count)
        {
            _members = await market.Registry.MembersAsync(cancellation);
        }

        var describer = new ChainDescriber(market, _members);
        var accounts = await market.Exchange.AccountsAsync(Enumerable.Range(0, _members.Count), cancellation);
        await FollowContractsAsync(market, describer, head, cancellation);
        var fresh = await RecentTransactions.LatestAsync(market, describer, _view.Block + 1, head, cancellation);
        return new ChainView(
            head,
            [.. accounts.Select(AccountView.Of)],
            await LastBookAsync(market, describer, head, cancellation) ?? _view.Book,
            [.. _contracts.Values.Reverse()],
            [.. fresh.Concat(_view.Transactions).Take(RecentTransactions.Shown)]);
    }

    private async Task FollowContractsAsync(
        MarketContracts market, ChainDescriber describer, long head, CancellationToken cancellation)
    {
        await foreach (var log in _chain.LogsAsync(
            [market.Forwards.Address], null, _view.Block + 1, head, cancellation))
        {
            switch (market.Decode(log))
            {
                case Recorded { Id: var id, Terms: var terms }:
                    _contracts[id] = ContractView.Of(id, terms, describer);
                    _contracts.Remove(id - MostContracts);
                    break;
                case Cancelled cancelled when _contracts.TryGetValue(cancelled.Id, out var known):
                    _contracts[cancelled.Id] = known with { End = Math.Min(known.End, cancelled.From.Number) };
                    break;
            }
        }
    }

    private async Task<BookView?> LastBookAsync(
        MarketContracts market, ChainDescriber describer, long head, CancellationToken cancellation)
    {
        foreach (var blocks in s_lookBack)
        {
            var first = Math.Max(_view.Block + 1, head - blocks);
            var logs = await _chain.LogsAsync([market.Clearing.Address], null, first, head, cancellation)
                .ToListAsync(cancellation);
            if (Enumerable.Reverse(logs).Select(market.Decode).OfType<Cleared>().FirstOrDefault() is { } cleared)
            {
                return BookView.Of(cleared, _members, describer);
            }
        }

        return null;
    }
}
