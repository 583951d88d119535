using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Auditing;

/// <summary>
/// Recomputes a market from its logs and call data, and compares the result with what the contracts hold.
/// </summary>
public static class Auditor
{
    public static async Task<AuditReport> AuditAsync(MarketSession session, CancellationToken cancellation)
    {
        // The state is read first, since a server may drop it while a long history is replayed.
        var books = await Books.ReadAsync(session, cancellation);
        var findings = new Findings();
        var replay = new Replay(session, findings);
        await foreach (var (happened, callData) in session.History.WithCallDataAsync(books.Block, cancellation))
        {
            try
            {
                replay.Apply(happened, callData);
            }
            catch (Exception error) when (
                error is ArgumentException or IndexOutOfRangeException or KeyNotFoundException)
            {
                throw new RefusedException(
                    $"The history does not hang together: {happened.GetType().Name} in block {happened.Origin.Block} "
                    + "refers to something that no earlier event made. The server may have dropped old logs.",
                    error);
            }
        }

        List<string> notes = [];
        if (books.IsMidway)
        {
            notes.Add("A slot was being booked, so the balances were not compared. Run the audit again for that.");
        }
        else
        {
            replay.CloseDeliveries();
            Compare(session, books, replay, findings);
        }

        var bills = replay.Members.Index().ToDictionary(one => session.NameOf(one.Index), one => one.Item.Bill);
        return new AuditReport(replay.SlotsSettled, bills, findings.Count, findings.First, notes);
    }

    private static void Compare(MarketSession session, Books books, Replay replay, Findings findings)
    {
        if (books.Accounts.Length != replay.Members.Count)
        {
            findings.Add(
                $"The registry has {books.Accounts.Length} members, and the logs admit {replay.Members.Count}.");
        }

        foreach (var (number, (account, member)) in books.Accounts.Zip(replay.Members).Index())
        {
            var name = session.NameOf(number);
            Expect($"The deposit of {name}", account.Balance, replay.BalanceOf(number));
            Expect(
                $"The money locked for {name}",
                account.Total - account.Balance,
                member.Total - replay.BalanceOf(number));
        }

        foreach (var (house, balance) in books.Houses)
        {
            var title = house == session.Contracts.OperatorHouse ? "the operator" : $"the supplier {house}";
            Expect($"The account of {title}", balance, replay.Houses.GetValueOrDefault(house));
        }

        // Anyone can send the contract tokens unasked, so only a shortfall counts.
        var owed = replay.Members.Select(member => member.Total).Concat(replay.Houses.Values)
            .Aggregate(Money.Zero, (sum, amount) => sum + amount);
        Expect("The exchange's stock of tokens", Money.Min(books.Tokens, owed), owed);

        void Expect(string subject, Money found, Money due)
        {
            if (found != due)
            {
                findings.Add($"{subject} is {session.Show(found)}; by the rules it is {session.Show(due)}.");
            }
        }
    }

    /// <summary>What the contracts hold after one block.</summary>
    private sealed record Books(
        long Block, bool IsMidway, AccountState[] Accounts, Dictionary<Address, Money> Houses, Money Tokens)
    {
        private const int MostTries = 5;

        public static async Task<Books> ReadAsync(MarketSession session, CancellationToken cancellation)
        {
            for (var tries = 1; ; tries++)
            {
                var block = await session.Contracts.Chain.BlockNumberAsync(cancellation);
                try
                {
                    var books = await ReadAsync(session.Contracts.At(block), block, cancellation);
                    if (!books.IsMidway || tries == MostTries)
                    {
                        return books;
                    }

                    await Task.Delay(TimeSpan.FromMilliseconds(200), cancellation);
                }
                catch (ChainRefusedException) when (tries < MostTries)
                {
                    // The chain has moved on so fast that the block's state is gone.
                }
            }
        }

        private static async Task<Books> ReadAsync(MarketContracts market, long block, CancellationToken cancellation)
        {
            var exchange = market.Exchange;
            var members = (await market.Registry.CountsAsync(cancellation)).Participants;
            var suppliers = (await market.Registry.TariffsAsync(cancellation)).Select(tariff => tariff.Supplier);
            Dictionary<Address, Money> houses = [];
            foreach (var house in suppliers.Prepend(market.OperatorHouse).Distinct())
            {
                houses[house] = await exchange.HouseBalanceAsync(house, cancellation);
            }

            var isMidway = await exchange.IsPostingAsync(cancellation)
                || (await exchange.ClearingSlotAsync(cancellation) is { } slot
                    && await market.Forwards.IsDueAsync(slot, cancellation));
            return new Books(
                block,
                isMidway,
                await exchange.AccountsAsync(Enumerable.Range(0, members), cancellation),
                houses,
                await market.Token.BalanceAsync(exchange.Address, cancellation));
        }
    }
}
