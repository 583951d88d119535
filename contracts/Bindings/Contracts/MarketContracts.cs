using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>The contracts of one market, and all that was fixed when they were deployed.</summary>
public sealed record MarketContracts
{
    public required ChainClient Chain { get; init; }

    public required TokenContract Token { get; init; }

    public required RegistryContract Registry { get; init; }

    public required ExchangeContract Exchange { get; init; }

    public required ClearingContract Clearing { get; init; }

    public required ForwardsContract Forwards { get; init; }

    public required ReservesContract Reserves { get; init; }

    public required SigningDomain Domain { get; init; }

    public required Schedule Schedule { get; init; }

    public required MarketRules Rules { get; init; }

    public required ClearerTerms ClearerTerms { get; init; }

    public required Address Operator { get; init; }

    public required string Currency { get; init; }

    /// <summary>No event of the market is older than this block.</summary>
    public required long FirstBlock { get; init; }

    /// <summary>The contracts that emit the market's events.</summary>
    public Contract[] Emitters => [Registry, Exchange, Clearing, Forwards, Reserves];

    /// <summary>Finds a market from the address of its exchange.</summary>
    public static async Task<MarketContracts> ConnectAsync(ChainClient chain, Address address, CancellationToken cancellation)
    {
        var exchange = new ExchangeContract(chain, address);
        RegistryContract registry;
        try
        {
            registry = new RegistryContract(chain, await FindAsync("REGISTRY"));
        }
        catch (RevertedException error)
        {
            throw new RefusedException($"The contract at {address} is not an exchange.", error);
        }

        var token = new TokenContract(chain, await FindAsync("TOKEN"));
        var clearing = new ClearingContract(chain, await FindAsync("clearing"));
        return new MarketContracts
        {
            Chain = chain,
            Token = token,
            Registry = registry,
            Exchange = exchange,
            Clearing = clearing,
            Forwards = new ForwardsContract(chain, await FindAsync("forwards")),
            Reserves = new ReservesContract(chain, await FindAsync("reserves")),
            Domain = new SigningDomain(await chain.ChainIdAsync(cancellation), address),
            Schedule = Structs.ReadSchedule((await registry.ViewAsync("schedule", [], cancellation))[0]),
            Rules = Structs.ReadRules((await registry.ViewAsync("rules", [], cancellation))[0]),
            ClearerTerms = await clearing.TermsAsync(cancellation),
            Operator = await registry.OperatorAsync(cancellation),
            Currency = await token.SymbolAsync(cancellation),
            FirstBlock = (await registry.ViewAsync("CREATED_IN", [], cancellation))[0].Whole,
        };

        async Task<Address> FindAsync(string part) => (await exchange.ViewAsync(part, [], cancellation))[0].Address;
    }

    /// <summary>The same market, with every view read at one block, so that the answers fit together.</summary>
    public MarketContracts At(long block) => this with
    {
        Token = Token with { Block = block },
        Registry = Registry with { Block = block },
        Exchange = Exchange with { Block = block },
        Clearing = Clearing with { Block = block },
        Forwards = Forwards with { Block = block },
        Reserves = Reserves with { Block = block },
    };

    /// <summary>The market's events from one block to another, both included, in order and fetched page by page.</summary>
    public IAsyncEnumerable<MarketEvent> EventsAsync(long first, long last, CancellationToken cancellation) =>
        LogsAsync(null, first, last, cancellation).Select(Decode).OfType<MarketEvent>();

    /// <summary>The same undecoded, and with a <paramref name="subject"/> only those whose first indexed field it is.</summary>
    public IAsyncEnumerable<Log> LogsAsync(Hash? subject, long first, long last, CancellationToken cancellation) =>
        Chain.LogsAsync([.. Emitters.Select(contract => contract.Address)], subject, Math.Max(first, FirstBlock), last, cancellation);

    public IEnumerable<MarketEvent> EventsIn(TransactionReceipt receipt) => receipt.Logs.Select(Decode).OfType<MarketEvent>();

    /// <returns>Null if the log is not one of this market's events.</returns>
    public MarketEvent? Decode(Log log) =>
        Array.Find(Emitters, contract => contract.Address == log.Address)?.Artifact.DecodeEvent(log) is var (name, fields)
        && EventReader.Read(name, fields) is { } found
            ? found with { Origin = new Origin(log.Block, log.Transaction, log.Index) }
            : null;
}
