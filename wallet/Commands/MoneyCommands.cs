using System.CommandLine;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>A member's money on its way into and out of the exchange.</summary>
internal static class MoneyCommands
{
    public static Command[] Create() => [Balance(), Deposit(), Withdraw(), Leave()];

    /// <summary>The call that lets a contract take the sender's tokens, once it is sure that they are there.</summary>
    public static async Task<ContractCall> ApproveAsync(
        MarketSession session, Key payer, Contract spender, Money amount, CancellationToken cancellation)
    {
        var tokens = await session.Contracts.Token.BalanceAsync(payer.Address, cancellation);
        return tokens >= amount
            ? session.Contracts.Token.Approve(spender.Address, amount)
            : throw new RefusedException(
                $"That needs {session.Show(amount)}, "
                + $"and the wallet holds {session.Show(tokens)} outside the exchange.");
    }

    private static Command Balance() =>
        new Command("balance", "Show an account's money. Example: exchange wallet balance --as home-1")
            .OnMarket(BalanceAsync);

    private static async Task BalanceAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var key = request.KeylessName() is null ? request.ChosenKey() : null;
        var participant = key is null ? request.Subject(session) : session.OwnedBy(key.Address, key.Name);
        var address = key?.Address ?? session.Members[participant!.Value].Owner;
        var market = session.Contracts;
        var tokens = await market.Token.BalanceAsync(address, cancellation);

        // The operator and the suppliers are no members, and have house accounts instead.
        var account = participant is { } member ? await market.Exchange.AccountAsync(member, cancellation) : null;
        var deposit = account?.Balance ?? await market.Exchange.HouseBalanceAsync(address, cancellation);
        var (collateral, withdrawing) = (account?.Locked ?? Money.Zero, account?.Withdrawing ?? Money.Zero);
        var bond = participant is { } clearer
            ? (await market.Clearing.SeatAsync(clearer, cancellation)).Bond
            : Money.Zero;
        var name = participant is { } number ? session.Names[number] : key!.Name;
        request.Print(
            new
            {
                name,
                address,
                market.Currency,
                tokens,
                deposit,
                Locked = collateral + withdrawing,
                collateral,
                withdrawing,
                bond,
            },
            () => Tables.Facts(
            [
                ("Account", $"{name} ({address})"),
                ("Deposit", session.Show(deposit) + (deposit < Money.Zero ? ", a debt that a deposit pays off" : "")),
                .. IfAny("Collateral", collateral, ""),
                .. IfAny("Withdrawing", withdrawing, account is null ? "" : $", {WhenPayable(session, account)}"),
                .. IfAny("Clearer's bond", bond, ""),
                ("In the wallet", session.Show(tokens)),
            ]));

        (string, string)[] IfAny(string label, Money amount, string remark) =>
            amount == Money.Zero ? [] : [(label, session.Show(amount) + remark)];
    }

    private static Command Deposit()
    {
        var given = new Argument<string>("AMOUNT") { Description = "In the market's currency." };
        var command = new Command(
            "deposit", "Pay tokens into the exchange. Example: exchange wallet deposit 25 --as home-1") { given };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var amount = Amounts.ParseMoney(request.GetRequiredValue(given), given.Name);
            var (participant, key) = request.Owner(session);
            var exchange = session.Contracts.Exchange;
            var approval = await ApproveAsync(session, key, exchange, amount, cancellation);
            await session.SendAsync(key, [approval, exchange.Deposit((participant, amount))], cancellation);
            var deposit = (await exchange.AccountAsync(participant, cancellation)).Balance;
            request.Print(
                new { key.Address, amount, deposit },
                $"Paid in {session.Show(amount)}. "
                + $"The deposit of {session.Names[participant]} is {session.Show(deposit)}.");
        });
    }

    private static Command Withdraw()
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
            + "exchange wallet withdraw 10 --as home-1")
        {
            given, byDefault,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var text = request.GetValue(given);
            var isAll = "all".Equals(text, StringComparison.OrdinalIgnoreCase);
            Money? asked = text is null || isAll ? null : Amounts.ParseMoney(text, given.Name);
            var (participant, key) = request.Owner(session);
            var exchange = session.Contracts.Exchange;
            var account = await exchange.AccountAsync(participant, cancellation);
            var (requested, paid) = (Money.Zero, Money.Zero);
            if (request.GetValue(byDefault))
            {
                await SendAsync(
                    Overdue(session, account).SelectMany(slot => exchange.SettleByDefault(slot, [participant])));
            }

            if (text is not null)
            {
                requested = asked ?? account.Balance;
                EnsureCovered(session, account, requested);

                // A new request restarts the wait, so what is already payable goes first.
                await SendAsync([.. Claim(), exchange.RequestWithdrawal(participant, requested)]);
            }
            else if (account.Withdrawing == Money.Zero)
            {
                throw new RefusedException("No withdrawal is waiting. Give an amount to ask for one.");
            }

            await SendAsync(Claim());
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
                () => Tell(session, account, paid));

            ContractCall[] Claim() => account.CanClaim ? [exchange.ClaimWithdrawal(participant)] : [];
            async Task SendAsync(IEnumerable<ContractCall> calls)
            {
                var events = await session.SendAsync(key, calls, cancellation);
                paid = events.OfType<Withdrawn>().Aggregate(paid, (sum, withdrawn) => sum + withdrawn.Amount);
                account = await exchange.AccountAsync(participant, cancellation);
            }
        });
    }

    private static Command Leave() =>
        new Command("leave", "End an account for good after the open slot. It needs no operator.").OnMarket(
            async (request, session, cancellation) =>
            {
                var (participant, key) = request.Owner(session);
                var market = session.Contracts;
                var seat = await market.Clearing.SeatAsync(participant, cancellation);
                ContractCall[] resignation = seat.Active ? [market.Clearing.Resign(participant)] : [];
                var events = await session.SendAsync(
                    key, [market.Exchange.Leave(participant), .. resignation], cancellation);
                var until = events.OfType<Leaving>().Single().Until;
                request.Print(
                    new { key.Address, UntilSlot = until },
                    $"{session.Names[participant]} takes no part from {session.Calendar.Describe(until)} on. "
                    + "`exchange wallet withdraw all` pays out its deposit"
                    + (seat.Bond > Money.Zero ? ", and `exchange wallet clearer reclaim` its bond." : "."));
            });

    private static void EnsureCovered(MarketSession session, AccountState account, Money amount)
    {
        if (amount > account.Balance || account.Balance <= Money.Zero)
        {
            throw new RefusedException($"The deposit does not cover that: {session.Show(account.Balance)} is free.");
        }
    }

    private static void Tell(MarketSession session, AccountState account, Money paid)
    {
        if (paid > Money.Zero || account.Withdrawing == Money.Zero)
        {
            Tables.Line($"Paid out {session.Show(paid)}.");
        }

        if (account.Withdrawing > Money.Zero)
        {
            Tables.Line($"{session.Show(account.Withdrawing)} is set aside, {WhenPayable(session, account)}.");
            Tables.Line(Overdue(session, account).Any()
                ? "Readings are overdue. If they will never come, "
                    + "`exchange wallet withdraw --settle-missing` does without."
                : "The node then collects it, and so does `exchange wallet withdraw` with no amount.");
        }
    }

    private static string WhenPayable(MarketSession session, AccountState account) => account.CanClaim
        ? "payable now by `exchange wallet withdraw`"
        : $"payable once {session.Calendar.Describe(account.WithdrawAfter)} has settled";

    private static IEnumerable<Slot> Overdue(MarketSession session, AccountState account)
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
