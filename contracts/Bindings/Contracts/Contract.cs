using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>
/// One deployed contract. Methods that end in <c>Async</c> read it; the others only build a call, for a sender to send.
/// </summary>
public abstract record Contract
{
    /// <summary>How many participants one view covers, well within any server's limit on gas.</summary>
    private const int ViewPage = 500;

    private protected Contract(string name, ChainClient chain, Address address) =>
        (Artifact, Chain, Address) = (Artifact.Named(name), chain, address);

    public Address Address { get; }

    /// <summary>The block whose state is read; null for the latest.</summary>
    public long? Block { get; init; }

    public Artifact Artifact { get; }

    private ChainClient Chain { get; }

    public ContractCall Call(string function, params object[] arguments) => Artifact.Call(Address, function, arguments);

    public async Task<AbiValues> ViewAsync(string function, object[] arguments, CancellationToken cancellation)
    {
        var answer = await Chain.CallAsync(Call(function, arguments), from: null, Block, cancellation);
        return answer.Length > 0
            ? Artifact.DecodeAnswer(function, answer)
            : throw new RefusedException($"There is no contract at {Address} on this chain.");
    }

    /// <summary>Reads each call of a function in a transaction's data, but for any whose numbers overflow.</summary>
    private protected List<T> ReadCalls<T>(string function, byte[] callData, Func<AbiValues, T> read)
    {
        List<T> calls = [];
        foreach (var arguments in Artifact.DecodeCalls(function, callData))
        {
            try
            {
                calls.Add(read(arguments));
            }
            catch (OverflowException)
            {
                // The contract would not have taken it, so it is a decoy or other data.
            }
        }

        return calls;
    }

    /// <summary>A view with one answer.</summary>
    private protected async Task<AbiValue> GetAsync(
        string function, object[] arguments, CancellationToken cancellation) =>
        (await ViewAsync(function, arguments, cancellation))[0];

    /// <summary>A view that answers with one item for each of some participants, asked for page by page.</summary>
    private protected async Task<T[]> GetEachAsync<T>(
        string function,
        IEnumerable<int> participants,
        Func<int[], object[]> arguments,
        Func<AbiValue, T> read,
        CancellationToken cancellation)
    {
        List<T> items = [];
        foreach (var page in participants.Chunk(ViewPage))
        {
            items.AddRange((await GetAsync(function, arguments(page), cancellation)).Items.Select(read));
        }

        return [.. items];
    }
}
