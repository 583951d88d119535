using System.Buffers.Binary;
using System.Runtime.CompilerServices;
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

    private Address[] EmitterAddresses => [.. Emitters.Select(contract => contract.Address)];

    /// <summary>Finds a market from the address of its exchange.</summary>
    public static async Task<MarketContracts> ConnectAsync(
        ChainClient chain, Address address, CancellationToken cancellation)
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

    /// <summary>
    /// The market's events from one block to another, both included, in order and fetched page by page.
    /// </summary>
    public IAsyncEnumerable<MarketEvent> EventsAsync(long first, long last, CancellationToken cancellation) =>
        LogsAsync(first, last, cancellation).Select(Decode).OfType<MarketEvent>();

    /// <summary>The same, not yet decoded.</summary>
    /// <exception cref="RefusedException">
    /// They are wanted from the beginning, and the server has dropped that.
    /// </exception>
    public async IAsyncEnumerable<Log> LogsAsync(
        long first, long last, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var isChecked = first > FirstBlock;
        await foreach (var log in Chain.LogsAsync(
            EmitterAddresses, null, Math.Max(first, FirstBlock), last, cancellation))
        {
            isChecked = isChecked || Decode(log) is ZoneAdded { Zone: 0 } or TariffAdded { Tariff: 0 };
            yield return isChecked || Decode(log) is null or OracleChanged or HouseDeposited ? log : throw Pruned();
        }

        if (!isChecked && (await Registry.CountsAsync(cancellation)).Zones > 0)
        {
            throw Pruned();
        }

        static RefusedException Pruned() => new(
            "The chain's server has dropped the market's first logs. Use one that keeps them all; a devnet keeps them "
            + "in its folder, which --dir names.");
    }

    /// <summary>
    /// The events up to a block whose first indexed field is a slot's number, which includes all about it.
    /// </summary>
    public IAsyncEnumerable<MarketEvent> EventsOfAsync(Slot slot, long last, CancellationToken cancellation)
    {
        var word = new byte[Hash.Size];
        BinaryPrimitives.WriteInt32BigEndian(word.AsSpan(Hash.Size - sizeof(int)), slot.Number);
        return Chain.LogsAsync(EmitterAddresses, new Hash(word), FirstBlock, last, cancellation)
            .Select(Decode).OfType<MarketEvent>();
    }

    public IEnumerable<MarketEvent> EventsIn(TransactionReceipt receipt) =>
        receipt.Logs.Select(Decode).OfType<MarketEvent>();

    /// <returns>Null if the log is not one of this market's events.</returns>
    public MarketEvent? Decode(Log log)
    {
        var emitter = Array.Find(Emitters, contract => contract.Address == log.Address);
        return emitter?.Artifact.DecodeEvent(log) is var (name, fields) && EventReader.Read(name, fields) is { } found
            ? found with { Origin = new Origin(log.Block, log.Transaction, log.Index) }
            : null;
    }
}
