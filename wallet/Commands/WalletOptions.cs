using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>The options that say which key and which market a command is about.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class WalletOptions
{
    /// <summary>The name of a key for which none is given.</summary>
    public const string DefaultName = "default";

    public static Option<string> Dir { get; } = new("--dir")
    {
        Description = "The folder that holds keys and state.",
        DefaultValueFactory = _ => ExchangeFolder.Default,
        HelpName = "DIR",
        Recursive = true,
    };

    public static Option<string> As { get; } = new("--as")
    {
        Description = "The name of the key to use. Needed if the folder holds several.",
        HelpName = "NAME",
        Recursive = true,
        CompletionSources = { typed => KeyNames(typed.ParseResult) },
    };

    public static Option<string> Rpc { get; } = new("--rpc")
    {
        Description = "The JSON-RPC address of the chain, instead of the folder's.",
        HelpName = "URL",
        Recursive = true,
    };

    public static Option<string> Contract { get; } = new("--exchange")
    {
        Description = "The address of the exchange contract, instead of the folder's.",
        HelpName = "ADDRESS",
        Recursive = true,
    };

    public static Option<bool> Json { get; } = new("--json")
    {
        Description = "Print one JSON document.",
        Recursive = true,
    };

    public static ExchangeFolder Folder(this ParseResult request) =>
        request.GetValue(Dir) is { Length: > 0 } root && !File.Exists(root)
            ? new ExchangeFolder(root)
            : throw new BadInputException("That is not a folder.", file: Dir.Name);

    /// <summary>The key that <c>--as</c> names, or the only one there is.</summary>
    public static NamedKey ChosenKey(this ParseResult request)
    {
        var folder = request.Folder();
        var name = request.GetValue(As) ?? folder.Keys.Names switch
        {
            [] => throw new BadInputException(
                $"There is no key in {folder.Root}.", "Make one with `exchange wallet new`."),
            [var only] => only,
            var names when names.Contains(DefaultName) => DefaultName,
            var names => throw new BadInputException(
                $"There are {names.Count} keys in {folder.Root}.", $"Choose one with --as: {Names.Some(names)}."),
        };
        return folder.Keys.Contains(name) ? new NamedKey(name, folder.Keys)
            : folder.Roles.Contains(name) ? new NamedKey(name, folder.Roles)
            : throw Names.Unknown(
                $"key in {folder.Root}", name, [.. folder.Keys.Names, .. folder.Roles.Names], As.Name);
    }

    /// <summary>The folder's deployment, with whatever <c>--rpc</c> and <c>--exchange</c> replace.</summary>
    public static Deployment Deployment(this ParseResult request)
    {
        var folder = request.Folder();
        var rpc = request.GetValue(Rpc) is { } url ? ChainClient.ParseUrl(url) : null;
        Address? exchange = request.GetValue(Contract) is { } text ? Address.Parse(text, Contract.Name) : null;
        if (rpc is not null && exchange is { } named)
        {
            var own = folder.HasDeployment ? folder.ReadDeployment() : null;
            return own?.Exchange == named ? own with { Rpc = rpc, ChainId = 0 } : new Deployment(rpc, 0, named);
        }

        var stored = folder.ReadDeployment();
        if (exchange is not null && exchange == stored.Replaces)
        {
            return stored.Replaced();
        }

        return exchange is { } other && other != stored.Exchange
            ? new Deployment(stored.Rpc, stored.ChainId, other) { Archive = stored.Archive }
            : stored with { Rpc = rpc ?? stored.Rpc };
    }

    private static IEnumerable<string> KeyNames(ParseResult typed)
    {
        var given = typed.GetResult(Dir)?.Tokens is [var root] ? root.Value : ExchangeFolder.Default;
        var folder = new ExchangeFolder(given);
        return [.. folder.Keys.Names, .. folder.Roles.Names];
    }
}

/// <summary>A key on disk, not yet decrypted.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record NamedKey(string Name, KeyRing Ring)
{
    public Address Address => Ring.AddressOf(Name);

    public Key Unlock() => Ring.Unlock(Name);
}
