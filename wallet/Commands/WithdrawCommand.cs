using System.CommandLine;
using Exchange.Bindings;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>Asks for money back, and collects what is payable.</summary>
internal static class WithdrawCommand
{
    public static Command Create()
    {
        var given = new Argument<string?>("AMOUNT")
        {
            Description = "In the market's currency, or \"all\". Leave it out to collect an earlier request.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var byDefault = new Option<bool>("--settle-missing")
        {
            Description = "First settle this account's overdue readings at its default reading, which may cost more.",
        };
        var command = new Command(
            "withdraw",
            "Ask for money back; it is paid once the open slot has settled. Example: "
            + "exchange wallet withdraw 10 --as bakery")
        {
            given, byDefault,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var text = request.GetValue(given);
            var isAll = "all".Equals(text, StringComparison.OrdinalIgnoreCase);
            Money? asked = text is null || isAll ? null : Amounts.ParseMoney(text, given.Name);
            var (participant, key) = request.Owner(session);
            var (exchange, token) = (session.Contracts.Exchange, session.Contracts.Token);
            var tokensBefore = await token.BalanceAsync(key.Address, cancellation);
            var account = await exchange.AccountAsync(participant, cancellation);
            if (request.GetValue(byDefault))
            {
                var defaults =
                    Overdue(session, account).SelectMany(slot => exchange.SettleByDefault(slot, [participant]));
                await session.SendAsync(key, defaults, cancellation);
                account = await exchange.AccountAsync(participant, cancellation);
            }

            var requested = asked ?? (isAll ? account.Balance : Money.Zero);
            var claimable = Money.Zero;
            if (text is not null)
            {
                EnsureCovered(session, account, requested);
                var free = await session.Contracts.FreeAsync(participant, cancellation);
                claimable = Money.Max(Money.Zero, requested - free);

                // A new request restarts the wait, so what is already payable goes first.
                await CollectAsync(session, participant, key, cancellation);
                await session.SendAsync(key, [exchange.RequestWithdrawal(participant, requested)], cancellation);
            }
            else if (account.Withdrawing == Money.Zero)
            {
                throw new RefusedException("No withdrawal is waiting. Give an amount to ask for one.");
            }

            account = await CollectAsync(session, participant, key, cancellation);
            var paid = await token.BalanceAsync(key.Address, cancellation) - tokensBefore;
            request.Print(
                new
                {
                    key.Address,
                    requested,
                    paid,
                    account.Withdrawing,
                    AfterSlot = account.WithdrawAfter,
                    Deposit = account.Balance,
                },
                () => Tell(session, account, paid, claimable));
        });
    }

    public static string WhenPayable(MarketSession session, AccountState account) => account.CanClaim
        ? "payable now by `exchange wallet withdraw`"
        : $"payable once {session.Calendar.Describe(LastNeeded(account))} has settled";

    /// <returns>The account afterwards.</returns>
    public static async Task<AccountState> CollectAsync(
        MarketSession session, int participant, Key key, CancellationToken cancellation)
    {
        var exchange = session.Contracts.Exchange;
        try
        {
            if ((await exchange.AccountAsync(participant, cancellation)).CanClaim)
            {
                await session.SendAsync(key, [exchange.ClaimWithdrawal(participant)], cancellation);
            }
        }
        catch (RevertedException error) when (error.Is<NothingToWithdrawError>())
        {
            // The member's node was quicker.
        }

        return await exchange.AccountAsync(participant, cancellation);
    }

    private static Slot LastNeeded(AccountState account) =>
        account.Until is { } until && until <= account.WithdrawAfter ? until - 1 : account.WithdrawAfter;

    private static void EnsureCovered(MarketSession session, AccountState account, Money amount)
    {
        if (amount > account.Balance || account.Balance <= Money.Zero)
        {
            throw new RefusedException($"The deposit does not cover that: {session.Show(account.Balance)} is free.");
        }
    }

    private static void Tell(MarketSession session, AccountState account, Money paid, Money claimable)
    {
        if (paid > Money.Zero || account.Withdrawing == Money.Zero)
        {
            Tables.Line($"Paid out {session.Show(paid)}.");
        }

        if (account.Withdrawing > Money.Zero)
        {
            Tables.Line($"{session.Show(account.Withdrawing)} is set aside, {WhenPayable(session, account)}.");
            if (claimable > Money.Zero)
            {
                Tables.Line($"Unsettled slots are paid first, and may take up to {session.Show(claimable)} of it.");
            }

            Tables.Line(Overdue(session, account).Any()
                ? "Readings are overdue. If they will never come, "
                    + "`exchange wallet withdraw --settle-missing` does without."
                : "The node then collects it, and so does `exchange wallet withdraw` with no amount.");
        }
    }

    public static IEnumerable<Slot> Overdue(MarketSession session, AccountState account)
    {
        var schedule = session.Contracts.Schedule;
        for (var slot = account.NextReading; account.Open && !(slot >= account.Until); slot++)
        {
            if (session.Latest.Time < Math.Max(schedule.ReadingDeadline(slot), schedule.ClearDeadline(slot)))
            {
                yield break;
            }

            yield return slot;
        }
    }
}
