using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using Exchange.Wallet.Transactions;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>Replaces a market of version 1. Run again, it shows how far the members have followed.</summary>
internal static class UpgradeCommand
{
    public static Command Create()
    {
        var window = Text(
            "--correction-window", "LENGTH", "How long a default or an estimate can be corrected.", "90d");
        var command = new Command(
            "upgrade",
            "Replace a market of version 1 by one of version 2, or show which members have moved. "
            + "Example: exchange wallet operator upgrade")
        {
            window,
        };
        command.SetAction(async (request, cancellation) =>
        {
            var deployment = request.Deployment();
            if (deployment.Replaces is null)
            {
                deployment = await ReplaceAsync(request, deployment, window, cancellation);
            }

            using var old = await request.OpenAsync(deployment.Replaced(), cancellation);
            using var copy = await request.OpenAsync(deployment, cancellation);
            await ShowAsync(request, old, copy, cancellation);
        });
        return command;
    }

    /// <summary>The folder names the new market only once that is complete, so a repeat after a kill is safe.</summary>
    private static async Task<Deployment> ReplaceAsync(
        ParseResult request, Deployment deployment, Option<string> window, CancellationToken cancellation)
    {
        var folder = request.Folder();
        var stored = folder.HasDeployment ? folder.ReadDeployment() : deployment;
        using var old = await request.OpenAsync(deployment, cancellation);
        var refusal = old.Contracts.Rules.Version > 1 ? "This market has the latest contracts already."
            : folder.HoldsDevnet ? "A devnet keeps its contracts. Start a new devnet with another --dir."
            : stored.Exchange != deployment.Exchange ? $"{folder.Root} holds another market. Leave out --exchange."
            : null;
        if (refusal is not null)
        {
            throw new RefusedException(refusal);
        }

        var seconds = request.Read(
            window, (text, place) => DeployCommand.ParseWindow(text, place, old.Contracts.Schedule.SlotLength));
        var sender = new TransactionSender(old.Contracts.Chain, request.Operator(old));
        await Console.Error.WriteLineAsync("Deploying the new contracts…");
        var copy = await MarketCopy.DeployAsync(old, sender, seconds, cancellation);
        var replacement = stored with
        {
            ChainId = await copy.Chain.ChainIdAsync(cancellation),
            Exchange = copy.Exchange.Address,
            Replaces = deployment.Exchange,
        };
        folder.WriteDeployment(replacement);
        return replacement with { Rpc = deployment.Rpc };
    }

    private static async Task ShowAsync(
        ParseResult request, MarketSession old, MarketSession copy, CancellationToken cancellation)
    {
        var numbers = Enumerable.Range(0, old.Members.Count).ToList();
        var before = await old.Contracts.Exchange.AccountsAsync(numbers, cancellation);
        var after = await copy.Contracts.Exchange.AccountsAsync(numbers, cancellation);
        var deals = await Deals.ReadAsync(old, old.Latest.Number, cancellation);
        var members = numbers.Select(number => new
        {
            Name = old.Names[number],
            OldBalance = before[number].Total,
            NewBalance = after[number].Total,
            Status = StatusOf(before[number], after[number]),
            Obstacle = MemberMove.ObstacleOf(old, number, before[number], deals),
        }).ToList();
        var house = await copy.Contracts.Exchange.HouseBalanceAsync(copy.Contracts.OperatorHouse, cancellation);
        var (exchange, replaces) = (copy.Deployment.Exchange, old.Deployment.Exchange);
        request.Print(new { exchange, replaces, old.Contracts.Currency, members }, () =>
        {
            Tables.Line($"The exchange {exchange} replaces {replaces}.");
            Tables.Rows(
                ["Member", $">Old market ({old.Contracts.Currency})", ">New market", "Status"],
                members.Select(member => new[]
                {
                    member.Name, Amounts.Show(member.OldBalance), Amounts.Show(member.NewBalance), member.Status,
                }));
            foreach (var obstacle in members.Select(member => member.Obstacle).OfType<string>())
            {
                Tables.Line(obstacle);
            }

            if (house <= Money.Zero)
            {
                Tables.Line("Fund the new market's accounts with `exchange wallet operator house deposit AMOUNT`.");
            }

            Tables.Line(before.Any(account => account.Open && !account.HasLeft)
                ? $"Each member moves with `exchange wallet move {exchange}`. Until the last has, "
                    + $"`--exchange {replaces}` reaches the old market."
                : "No member is left in the old market. The operator and each supplier move their accounts with "
                    + $"`exchange wallet move {exchange}`.");
        });
    }

    private static string StatusOf(AccountState before, AccountState after) => before switch
    {
        { Open: false } => "had no account",
        { Until: null } => "not moved",
        { HasLeft: true } when before.Total == Money.Zero => after.Open ? "moved" : "left",
        _ => "leaving",
    };
}
