using System.CommandLine;
using Exchange.Bindings;
using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Devnet.Commands;

/// <summary>The options that say which chain a market runs on, and how its nodes are hosted.</summary>
internal sealed class ChainArguments
{
    private const int LongestPace = 3600;

    private readonly Option<string> _kind =
        Text("--chain", holds: null, "The local chain to start. It is installed on first use. [default: anvil]")
            .AcceptOnlyFromAmong("anvil", "hardhat");

    private readonly Option<string> _rpc = Text(
        "--rpc",
        "URL",
        $"Use this running chain, on its own clock. {ExternalChain.FunderVariable} names a key that pays for gas.");

    private readonly Option<int?> _pace = new("--pace")
    {
        Description =
            "With --rpc: the seconds allowed for a round of transactions; a slot takes ten. [default: measured]",
        HelpName = "SECONDS",
    };

    private readonly Option<bool> _processes =
        new("--processes") { Description = "Give each node a process of its own." };

    public ChainArguments(Command command) => Array.ForEach<Option>([_kind, _rpc, _pace, _processes], command.Add);

    /// <exception cref="BadInputException">The options contradict each other.</exception>
    public NodeMarketOptions MarketOptionsOf(ParseResult request)
    {
        var isExternal = UrlOf(request) is not null;
        if (isExternal && KindOf(request) is not null)
        {
            throw new BadInputException("--chain starts a chain and --rpc uses a running one.", "Give one of them.");
        }

        if (request.GetValue(_pace) is { } pace && (!isExternal || pace is < 1 or > LongestPace))
        {
            throw new BadInputException("It goes with --rpc, and is from 1 to 3600 seconds.", file: _pace.Name);
        }

        return new NodeMarketOptions { Processes = request.GetValue(_processes), Pace = request.GetValue(_pace) };
    }

    /// <param name="request">The command line.</param>
    /// <param name="stateFile">Where a local chain may have been saved, to resume from.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public async Task<IChain> StartAsync(ParseResult request, string? stateFile, CancellationToken cancellation) =>
        UrlOf(request) is { } url
            ? await ExternalChain.ConnectAsync(url, cancellation)
            : await LocalChain.StartAsync(
                new ChainOptions { Kind = KindOf(request) ?? ChainKind.Anvil, StateFile = stateFile },
                cancellation);

    public ChainKind? KindOf(ParseResult request) =>
        request.Read(_kind, (word, _) => Enum.Parse<ChainKind>(word, ignoreCase: true));

    public Uri? UrlOf(ParseResult request) => request.GetValue(_rpc) is { } text ? ChainClient.ParseUrl(text) : null;
}
