using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Commands;

/// <summary>What the commands that reach a market have in common.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class MarketCommand
{
    public static async Task<MarketSession> ConnectAsync(this ParseResult request, CancellationToken cancellation)
    {
        var session = await request.OpenAsync(request.Deployment(), cancellation);
        Version1.Warn(session.Contracts, request.Folder());
        return session;
    }

    /// <summary>Gives a command an action that runs with a connection to the market.</summary>
    public static Command OnMarket(
        this Command command, Func<ParseResult, MarketSession, CancellationToken, Task> action)
    {
        command.SetAction(async (request, cancellation) =>
        {
            using var session = await request.ConnectAsync(cancellation);
            await action(request, session, cancellation);
        });
        return command;
    }

    /// <summary>The participant to look at. That needs no key, so <c>--as</c> may name any member.</summary>
    public static int Subject(this ParseResult request, MarketSession session) =>
        request.KeylessName() is { } name
            ? session.Participant(name, WalletOptions.As.Name)
            : Owned(request.ChosenKey(), session);

    /// <summary>The participant to act for, and its owner's key.</summary>
    public static (int Participant, Key Key) Owner(this ParseResult request, MarketSession session)
    {
        var chosen = request.ChosenKey();
        return (Owned(chosen, session), chosen.Unlock());
    }

    /// <summary>The member that <c>--as</c> names, or else the only key's, if there is such a member.</summary>
    public static int? Viewer(this ParseResult request, MarketSession session)
    {
        if (request.GetValue(WalletOptions.As) is not null)
        {
            return request.Subject(session);
        }

        var names = request.Folder().Keys.Names;
        return (names.Count == 1 || names.Contains(WalletOptions.DefaultName)) && request.ChosenKey() is var key
            ? session.OwnedBy(key.Address, key.Name)
            : null;
    }

    /// <summary>What <c>--as</c> says, if the folder has no key of that name.</summary>
    public static string? KeylessName(this ParseResult request) =>
        request.GetValue(WalletOptions.As) is { } name
        && !request.Folder().Keys.Contains(name)
        && !request.Folder().Roles.Contains(name)
            ? name
            : null;

    /// <summary>Connects to a market, and says what to do if its chain does not answer.</summary>
    internal static async Task<MarketSession> OpenAsync(
        this ParseResult request, Deployment deployment, CancellationToken cancellation)
    {
        try
        {
            return await MarketSession.OpenAsync(deployment, cancellation);
        }
        catch (ChainUnreachableException error) when (error.InnerException is HttpRequestException)
        {
            var folder = request.Folder();
            var isDevnet = File.Exists(folder.ChainFile) && request.GetValue(WalletOptions.Rpc) is null;
            throw new ChainUnreachableException(
                isDevnet
                    ? $"The devnet in {folder.Root} is not running. Resume it with {folder.DevnetCommand("up")}."
                    : $"{error.Message.TrimEnd('.')}. Start it, or name another server with --rpc.",
                error);
        }
    }

    private static int Owned(NamedKey key, MarketSession session) => session.OwnedBy(key.Address, key.Name)
        ?? throw new RefusedException(
            $"The key {key.Name} owns no participant of this market. Name a member with --as"
            + (key.Address == session.Contracts.Operator ? "." : $", or have the operator admit {key.Address}."));
}
