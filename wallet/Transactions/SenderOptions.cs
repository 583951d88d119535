namespace Exchange.Wallet.Transactions;

public sealed record SenderOptions
{
    /// <summary>
    /// For a chain of one's own, where gas is free: every call gets the most gas allowed. An estimate would run the
    /// call some ten times over.
    /// </summary>
    public static SenderOptions Local { get; } = new() { EstimateGas = false };

    /// <summary>
    /// Whether a call is tried first, which finds its gas and costs nothing if the contract refuses it.
    /// </summary>
    public bool EstimateGas { get; init; } = true;

    /// <summary>How many blocks must follow a transaction's own before it counts as done.</summary>
    public int Confirmations { get; init; }

    /// <summary>How long a transaction may go without a receipt before the sender looks for the cause.</summary>
    public TimeSpan CheckAfter { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a transaction may go without a receipt before the sender gives up.</summary>
    public TimeSpan GiveUpAfter { get; init; } = TimeSpan.FromMinutes(10);
}
