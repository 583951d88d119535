namespace Exchange.Bindings;

/// <summary>An account that can send transactions. Keys belong to the wallet, which implements this.</summary>
public interface ISender
{
    ChainClient Chain { get; }

    Address Address { get; }

    /// <summary>Returns once the call is mined.</summary>
    /// <exception cref="RevertedException">The contract refused it.</exception>
    /// <exception cref="ChainUnreachableException">An outage outlasted the client's patience.</exception>
    Task<TransactionReceipt> SendAsync(ContractCall call, CancellationToken cancellation);
}
