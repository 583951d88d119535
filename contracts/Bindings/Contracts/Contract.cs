using Exchange.Rules;
using Nethereum.Contracts;

namespace Exchange.Bindings;

/// <summary>
/// One deployed contract. Methods that end in <c>Async</c> read it; the others only build a call, for a sender to send.
/// </summary>
public abstract partial record Contract
{
    private readonly string _name;

    private protected Contract(string name, ChainClient chain, Address address) =>
        (_name, Chain, Address) = (name, chain, address);

    public Address Address { get; }

    /// <summary>The block whose state is read; null for the latest.</summary>
    public long? Block { get; init; }

    public Artifact Artifact => Artifact.Named(_name);

    private ChainClient Chain { get; }

    internal ContractCall Call<TMessage>(TMessage message)
        where TMessage : FunctionMessage => message.To(Address);

    /// <summary>Runs a function without a transaction, on the state after <see cref="Block"/>.</summary>
    internal async Task<TAnswer> QueryAsync<TMessage, TOutput, TAnswer>(
        Query<TMessage, TOutput, TAnswer> message, CancellationToken cancellation)
        where TMessage : Query<TMessage, TOutput, TAnswer>, new()
        where TOutput : IOutput<TAnswer>, new()
    {
        var output = await Chain.AskAsync(
            eth => eth.GetContractQueryHandler<TMessage>()
                .QueryRawAsBytesAsync(Address.ToHex(), (TMessage)message, RpcTypes.BlockAt(Block)),
            cancellation);
        return output.Length > 0 ? CallData.Decode<TOutput>(output).Answer : throw NoContract();
    }

    private RefusedException NoContract() => new($"There is no contract at {Address} on this chain.");
}
