using System.Runtime.CompilerServices;
using Exchange.Bindings.Events;
using Exchange.Bindings.Generated;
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
    public Contract[] Emitters =>
    [
        .. new Contract?[] { Registry, Exchange, Clearing, Forwards, Reserves, Bills, Outages, Sharing }
            .OfType<Contract>(),
    ];

    /// <summary>The address that names the operator's house account: that of the first operator.</summary>
    public Address OperatorHouse
    {
        get => field == default ? Operator : field;
        internal init;
    }

    /// <summary>Null in a market of version 1, as is <see cref="Outages"/>.</summary>
    internal BillsContract? Bills { get; init; }

    internal OutagesContract? Outages { get; init; }

    /// <summary>Null in a market that does not share.</summary>
    internal SharingContract? Sharing { get; init; }

    private Address[] EmitterAddresses => [.. Emitters.Select(contract => contract.Address)];

    /// <summary>Finds a market from the address of its exchange.</summary>
    public static async Task<MarketContracts> ConnectAsync(
        ChainClient chain, Address address, CancellationToken cancellation)
    {
        var exchange = new ExchangeContract(chain, address);
        RegistryContract registry;
        try
        {
            registry = new RegistryContract(chain, await FindAsync(new ExchangeAbi.RegistryFunction()));
        }
        catch (RevertedException error)
        {
            throw new RefusedException($"The contract at {address} is not an exchange.", error);
        }

        var token = new TokenContract(chain, await FindAsync(new ExchangeAbi.TokenFunction()));
        var clearing = new ClearingContract(chain, await FindAsync(new ExchangeAbi.ClearingFunction()));
        var version = await VersionAsync(exchange, cancellation);
        var rules = Structs.Read(await registry.QueryAsync(new RegistryAbi.RulesFunction(), cancellation));
        var market = new MarketContracts
        {
            Chain = chain,
            Token = token,
            Registry = registry,
            Exchange = exchange,
            Clearing = clearing,
            Forwards = new ForwardsContract(chain, await FindAsync(new ExchangeAbi.ForwardsFunction())),
            Reserves = new ReservesContract(chain, await FindAsync(new ExchangeAbi.ReservesFunction())),
            Domain = new SigningDomain(await chain.ChainIdAsync(cancellation), address),
            Schedule = Structs.Read(await registry.QueryAsync(new RegistryAbi.ScheduleFunction(), cancellation)),
            Rules = rules with { Version = version },
            ClearerTerms = await clearing.TermsAsync(cancellation),
            Operator = await registry.OperatorAsync(cancellation),
            Currency = await token.SymbolAsync(cancellation),
            FirstBlock = (long)await registry.QueryAsync(new RegistryAbi.CreatedInFunction(), cancellation),
        };
        return version == 1 ? market : market with
        {
            Bills = new BillsContract(chain, await FindAsync(new ExchangeAbi.BillsFunction())),
            Outages = new OutagesContract(chain, await FindAsync(new ExchangeAbi.OutagesFunction())),
            OperatorHouse = await FindAsync(new ExchangeAbi.OperatorHouseFunction()),
            Sharing = await FindAsync(new ExchangeAbi.SharingFunction()) is var sharing && sharing != default
                ? await SharingContract.ConnectAsync(chain, sharing, cancellation)
                : null,
        };

        async Task<Address> FindAsync<TMessage, TOutput>(Query<TMessage, TOutput, string> getter)
            where TMessage : Query<TMessage, TOutput, string>, new()
            where TOutput : IOutput<string>, new() => Address.FromHex(await exchange.QueryAsync(getter, cancellation));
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
        Bills = Bills is null ? null : Bills with { Block = block },
        Outages = Outages is null ? null : Outages with { Block = block },
        Sharing = Sharing is null ? null : Sharing with { Block = block },
    };

    /// <summary>
    /// The market's events from one block to another, both included, in order and fetched page by page.
    /// </summary>
    public IAsyncEnumerable<MarketEvent> EventsAsync(long first, long last, CancellationToken cancellation) =>
        LogsAsync(first, last, cancellation).Select(Decode).OfType<MarketEvent>();

    /// <summary>The same, not yet decoded.</summary>
    /// <exception cref="RefusedException">
    /// The logs are wanted from the market's first block, and the server has dropped the oldest.
    /// </exception>
    public async IAsyncEnumerable<Log> LogsAsync(
        long first, long last, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var isChecked = first > FirstBlock;
        await foreach (var log in Chain.LogsAsync(
            EmitterAddresses, null, Math.Max(first, FirstBlock), last, cancellation))
        {
            isChecked = isChecked || Decode(log) is ZoneAdded { Zone: 0 } or TariffAdded { Tariff: 0 };
            yield return isChecked || Decode(log) is null or OracleChanged or HouseDeposited or HandedOver
                or SharingPricePublished or SharesPublished
                ? log
                : throw Pruned();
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
    /// The events, up to a block, whose first indexed field equals a slot's number. All events of that slot are among
    /// them.
    /// </summary>
    public IAsyncEnumerable<MarketEvent> EventsOfAsync(Slot slot, long last, CancellationToken cancellation) =>
        Chain.LogsAsync(EmitterAddresses, AbiNumbers.AsWord((uint)slot.Number), FirstBlock, last, cancellation)
            .Select(Decode).OfType<MarketEvent>();

    public IEnumerable<MarketEvent> EventsIn(TransactionReceipt receipt) =>
        receipt.Logs.Select(Decode).OfType<MarketEvent>();

    /// <returns>Null if the log is not one of this market's events.</returns>
    public MarketEvent? Decode(Log log) =>
        (EmitterAddresses.Contains(log.Address) ? EventReader.Read(log) : null) switch
        {
            Cleared cleared => cleared with { LinesPerPost = ClearingContract.LinesPerPost(Rules.Version) },
            var other => other,
        };

    private static async Task<int> VersionAsync(ExchangeContract exchange, CancellationToken cancellation)
    {
        int version;
        try
        {
            version = await exchange.QueryAsync(new ExchangeAbi.VersionFunction(), cancellation);
        }
        catch (RevertedException)
        {
            // The first contracts have no such function.
            return 1;
        }

        return version <= MarketRules.LatestVersion
            ? version
            : throw new RefusedException(
                $"The market at {exchange.Address} has contracts of version {version}, and this release of Exchange "
                + $"knows them up to version {MarketRules.LatestVersion}. Install a later release.");
    }
}
