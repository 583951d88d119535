using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using Exchange.Wallet.Threading;

namespace Exchange.Wallet.Commands;

/// <summary>
/// Moves a key's account to the market that replaces its own. It keeps no record: the chain shows what is left to do.
/// </summary>
internal static class MoveCommand
{
    public static Command Create()
    {
        var given = new Argument<string?>("EXCHANGE")
        {
            Description = "The new market's address, from the operator. Leave it out if the folder names it already.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var noWait = new Option<bool>("--no-wait") { Description = "Do what can be done now, and say what is next." };
        var command = new Command(
            "move",
            "Move an account and its money from a market of version 1 to its replacement. It can be repeated. "
            + "Example: exchange wallet move 0x…")
        {
            given, noWait,
        };
        command.SetAction(async (request, cancellation) =>
        {
            var deployment = Destination(request, given);
            using var old = await request.OpenAsync(deployment.Replaced(), cancellation);
            using var copy = await request.OpenAsync(deployment, cancellation);
            MarketCopy.RequireCopy(old.Contracts, copy.Contracts);
            var chosen = request.Folder().Keys.Contains(WalletOptions.DefaultName)
                ? request.ChosenKey()
                : request.OperatorsKey();
            var key = chosen.Unlock();
            await AwaitPendingAsync(old.Contracts.Chain, key.Address, cancellation);
            if (old.OwnedBy(key.Address, chosen.Name) is { } member)
            {
                var move = new MemberMove(old, copy, member, key, () => Follow(request.Folder(), deployment));
                await MoveAsync(request, copy, move, !request.GetValue(noWait), cancellation);
                return;
            }

            var (moved, deposit, left) = await HouseMove.RunAsync(old, copy, key, cancellation);
            Follow(request.Folder(), deployment);
            request.Print(
                new { chosen.Name, deployment.Exchange, Status = "moved", moved, deposit, OldBalance = left },
                $"Moved {copy.Show(moved)}. The account of {chosen.Name} holds {copy.Show(deposit)} in the new market."
                + (left > Money.Zero
                    ? $" {copy.Show(left)} stays behind debts in the old one; repeat this once they are paid."
                    : ""));
        });
        return command;
    }

    private static Deployment Destination(ParseResult request, Argument<string?> given)
    {
        var current = request.Deployment();
        var named = request.GetValue(given) is { } text ? Address.Parse(text, given.Name) : current.Exchange;
        if (named != current.Exchange)
        {
            return current with { Exchange = named, Replaces = current.Exchange };
        }

        return current.Replaces is not null ? current : throw new BadInputException(
            "The move needs the new market's address.",
            "Give the one that the operator's `exchange wallet operator upgrade` printed.",
            given.Name);
    }

    /// <summary>A deposit that a killed command left in the chain's queue would otherwise be made again.</summary>
    private static async Task AwaitPendingAsync(ChainClient chain, Address sender, CancellationToken cancellation)
    {
        var queued = await chain.NonceAsync(sender, pending: true, cancellation);
        await Polling.UntilAsync(
            async () => await chain.NonceAsync(sender, pending: false, cancellation) >= queued,
            "Waiting for this key's earlier transactions to be mined.",
            cancellation);
    }

    /// <summary>Points the folder at the new market, if it names the old one.</summary>
    private static void Follow(ExchangeFolder folder, Deployment destination)
    {
        if (folder.HasDeployment && folder.ReadDeployment() is var stored && stored.Exchange == destination.Replaces)
        {
            folder.WriteDeployment(stored with { Exchange = destination.Exchange, Replaces = stored.Exchange });
        }
    }

    private static async Task MoveAsync(
        ParseResult request, MarketSession copy, MemberMove move, bool waits, CancellationToken cancellation)
    {
        string? waiting = null;
        await Polling.RepeatAsync(
            async () => (waiting = await move.AdvanceAsync(cancellation)) is not null && waits ? waiting : null,
            cancellation);

        var (exchange, account) = (copy.Deployment.Exchange, await move.NewAccountAsync(cancellation));
        var status = waiting is null ? "moved" : "waiting";
        request.Print(
            new { move.Name, exchange, status, waiting, move.Moved, Deposit = account.Balance, move.Notes },
            () =>
            {
                Tables.Line(waiting is not null
                    ? $"{waiting} Repeat `exchange wallet move {exchange}` as soon as that has happened."
                    : $"{move.Name} has moved, with {copy.Show(move.Moved)}. Its deposit in the new market is "
                        + $"{copy.Show(account.Balance)}.");
                if (waiting is null && !move.HasNode)
                {
                    Tables.Line(
                        $"Stop its node, write `exchange: {exchange}` in the node's file, move node.db and "
                        + "node-log.db aside, and start it again. Keep node.meter.json.");
                }

                move.Notes.ForEach(Tables.Line);
            });
    }
}
