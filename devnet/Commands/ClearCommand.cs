using System.CommandLine;
using System.Globalization;
using Exchange.Bindings;
using Exchange.Devnet.Books;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Devnet.Commands;

/// <summary><c>exchange clear</c>: one book, cleared by the rules and, if asked, checked by their contract.</summary>
internal sealed class ClearCommand
{
    private const string Help = "Clear one book of orders.\nExample: exchange clear book.csv --on-chain";

    private readonly Argument<string> _book = new("BOOK")
    {
        Description = "A table of orders: id, side, kwh, price and, if wanted, zone and tier.",
    };

    private readonly Option<string> _zones = Text("--zones", "FILE", "A table of zones: name, parent, limit_kwh, fee.");
    private readonly Option<string> _mechanism = Choice("--mechanism", "uniform", "pay-as-ask", "pool");
    private readonly Option<string> _ties = Choice("--ties", "pro-rata", "equal");
    private readonly Option<string> _price = Text("--price", "PRICE", "The pool's price per kWh.");
    private readonly Option<string> _service = Choice("--service", "shared", "whole");

    private readonly Option<string> _cap =
        Text("--emergency-cap", "PRICE", "What a bid with a tier offers. The default is 1.");

    private readonly Option<string> _slot =
        Text("--slot", "N", "The slot, which rotates ties between zones. The default is 0.");

    private readonly Option<string> _seed =
        Text("--seed", "N", "The seed of whole service's order of buyers. The default is 1.");

    private readonly Option<bool> _onChain = new("--on-chain") { Description = "Have a contract check the result." };
    private readonly Option<string> _chain = Choice("--chain", "anvil", "hardhat");
    private readonly Option<string> _fills = Text("--fills", "FILE", "Have the contract judge this solution: id, kwh.");
    private readonly Option<bool> _json = Output.JsonOption();

    public static Command Create() => new ClearCommand().Describe();

    private static Option<string> Choice(string name, params string[] choices) =>
        new Option<string>(name) { DefaultValueFactory = _ => choices[0] }.AcceptOnlyFromAmong(choices);

    private static T Chosen<T>(ParseResult request, Option<string> option)
        where T : struct, Enum => Enum.Parse<T>(request.GetRequiredValue(option).Replace("-", ""), ignoreCase: true);

    private static Price? ReadPrice(ParseResult request, Option<string> option)
    {
        if (request.GetValue(option) is not { } text)
        {
            return null;
        }

        var most = Price.Limit.PerKilowattHour;
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var price);
        return isNumber && Math.Abs(price) <= most
            ? Price.FromPerKilowattHour(price)
            : throw new BadInputException(
                $"'{text}' is not a price.", $"Write it like 0.25, no larger than {most}.", option.Name);
    }

    private static ulong? ReadWhole(ParseResult request, Option<string> option, ulong most)
    {
        if (request.GetValue(option) is not { } text)
        {
            return null;
        }

        return ulong.TryParse(text, CultureInfo.InvariantCulture, out var number) && number <= most
            ? number
            : throw new BadInputException($"'{text}' is not a whole number from 0 to {most}.", file: option.Name);
    }

    private Command Describe()
    {
        _mechanism.Description = "How bids and offers are matched.";
        _ties.Description = "How orders at one price share what there is.";
        _service.Description = "Whether a pool's buyers share a shortage, or get all or nothing.";
        _chain.Description = "The temporary chain for --on-chain.";
        var command = new Command("clear", Help)
        {
            _book, _zones, _mechanism, _ties, _price, _service, _cap, _slot, _seed, _onChain, _chain, _fills, _json,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult request, CancellationToken cancellation)
    {
        var rules = ReadRules(request);
        var slot = new Slot((int)(ReadWhole(request, _slot, int.MaxValue) ?? 0));
        var zones = request.GetValue(_zones) is { } zonesPath ? ZonesFile.Read(zonesPath, Output.Warn) : null;
        var file = BookFile.Read(request.GetRequiredValue(_book), zones, rules.EmergencyCap, Output.Warn);
        var claimed = request.GetValue(_fills) is { } fillsPath ? FillsFile.Read(fillsPath, file, Output.Warn) : null;

        var auction = new Auction(rules, file.Network.Zones);
        var clearing = auction.Clear(file.Book, file.Network.Links, slot, rules.PoolPrice ?? Price.Zero);
        var verdict = new AuctionVerdict([.. clearing.Filled], [.. clearing.Paid], [.. clearing.Zones], clearing.Fees);
        ChainCheck? chain = null;
        if (request.GetValue(_onChain) || claimed is not null)
        {
            var fills = claimed is null ? clearing.FillsByRound() : FillsFile.Split(file.Book, claimed, clearing);
            (verdict, chain) = await new OnChainVerifier(file, rules, slot)
                .JudgeAsync(Clearing.Encode(fills), Chosen<ChainKind>(request, _chain), cancellation);
        }

        var result = ClearResult.Of(file, verdict, clearing.Welfare, chain);
        if (request.GetValue(_json))
        {
            Output.WriteJson(result);
        }
        else
        {
            ClearTable.Print(file, result, verdict.Zones, Output.Results);
        }
    }

    private MarketRules ReadRules(ParseResult request)
    {
        var defaults = new MarketRules();
        var rules = new MarketRules
        {
            Mechanism = Chosen<Mechanism>(request, _mechanism),
            Ties = Chosen<TieRule>(request, _ties),
            PoolService = Chosen<PoolService>(request, _service),
            PoolPrice = ReadPrice(request, _price),
            EmergencyCap = ReadPrice(request, _cap) ?? defaults.EmergencyCap,
            Seed = ReadWhole(request, _seed, ulong.MaxValue) ?? defaults.Seed,
        };
        return rules switch
        {
            { Mechanism: Mechanism.Pool, PoolPrice: null } =>
                throw new BadInputException("A pool needs a price.", "Add one, as in --price 0.20."),
            { Mechanism: not Mechanism.Pool } and ({ PoolPrice: not null } or { PoolService: PoolService.Whole }) =>
                throw new BadInputException("--price and --service belong to a pool.", "Add --mechanism pool."),
            _ => rules,
        };
    }
}
