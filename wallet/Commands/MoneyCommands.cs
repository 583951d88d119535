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
    public static Command[] Create() => [Balance(), Deposit(), WithdrawCommand.Create(), Leave(), MoveCommand.Create()];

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
        new Command("balance", "Show an account's money. Example: exchange wallet balance --as bakery")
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
        var house = market.HouseOf(address);
        var (deposit, free) = participant is { } owned ? (account!.Balance, await market.FreeAsync(owned, cancellation))
            : house is { } held ? await market.HouseFundsAsync(held, cancellation)
            : default;
        var heldFor = account is null ? "debts and corrections" : "unsettled slots";
        var (collateral, withdrawing) = (account?.Locked ?? Money.Zero, account?.Withdrawing ?? Money.Zero);
        var bond = participant is { } clearer
            ? (await market.Clearing.SeatAsync(clearer, cancellation)).Bond
            : Money.Zero;
        var payable = account is null ? "" : $", {WithdrawCommand.WhenPayable(session, account)}";
        var name = participant is { } number ? session.Names[number] : key!.Name;
        request.Print(
            new
            {
                name,
                address,
                market.Currency,
                tokens,
                deposit,
                free,
                Locked = collateral + withdrawing,
                collateral,
                withdrawing,
                bond,
            },
            () => Tables.Facts(
            [
                ("Account", $"{name} ({address})"),
                ("Deposit", session.Show(deposit) + (deposit < Money.Zero ? ", a debt that a deposit pays off" : "")),
                .. IfAny("Held back", Money.Max(deposit, Money.Zero) - free, $" of that, for {heldFor}"),
                .. IfAny("Collateral", collateral, ""),
                .. IfAny("Withdrawing", withdrawing, payable),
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
            "deposit", "Pay tokens into the exchange. Example: exchange wallet deposit 25 --as bakery") { given };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var amount = Amounts.ParseMoney(request.GetRequiredValue(given), given.Name);
            var (participant, key) = request.Owner(session);
            var exchange = session.Contracts.Exchange;
            await MemberMove.RequireSingleAccountAsync(session, participant, cancellation);
            var approval = await ApproveAsync(session, key, exchange, amount, cancellation);
            await session.SendAsync(key, [approval, exchange.Deposit((participant, amount))], cancellation);
            var deposit = (await exchange.AccountAsync(participant, cancellation)).Balance;
            request.Print(
                new { key.Address, amount, deposit },
                $"Paid in {session.Show(amount)}. "
                + $"The deposit of {session.Names[participant]} is {session.Show(deposit)}.");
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
}
