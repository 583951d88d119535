using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>Deposits, positions and their settlement. <c>IExchange.sol</c> is its manual.</summary>
public sealed record ExchangeContract : Contract
{
    /// <summary>
    /// Leaves each reading 55,000 gas, enough for one with a tariff of its own, contracts and reserve.
    /// </summary>
    private const int ReadingsPerCall = 300;

    public ExchangeContract(ChainClient chain, Address address)
        : base("Exchange", chain, address)
    {
    }

    /// <summary>Pays in tokens that the sender has approved. The first deposit opens an account.</summary>
    public ContractCall Deposit(params IReadOnlyCollection<(int Participant, Money Amount)> deposits) =>
        Call("deposit", deposits.Select(deposit => deposit.Participant), deposits.Select(deposit => deposit.Amount));

    public ContractCall RequestWithdrawal(int participant, Money amount) =>
        Call("requestWithdrawal", participant, amount);

    public ContractCall ClaimWithdrawal(int participant) => Call("claimWithdrawal", participant);

    public ContractCall Leave(int participant) => Call("giveNotice", participant);

    public ContractCall DepositHouse(Address house, Money amount) => Call("depositHouse", house, amount);

    public ContractCall WithdrawHouse(Money amount) => Call("withdrawHouse", amount);

    /// <returns>As many calls as the slot's readings need; none for none.</returns>
    public IEnumerable<ContractCall> Settle(Slot slot, IEnumerable<Signed<ReadingMessage>> readings) =>
        readings.Chunk(ReadingsPerCall).Select(page => Call("settle", slot, PackedReadings.Pack(page)));

    /// <returns>As many calls as the participants need; none for none.</returns>
    public IEnumerable<ContractCall> SettleByDefault(Slot slot, IEnumerable<int> participants) =>
        participants.Chunk(ReadingsPerCall).Select(page => Call("settleByDefault", slot, page));

    /// <summary>The readings that a transaction's data submits for a slot.</summary>
    public IEnumerable<Signed<ReadingMessage>> ReadingsIn(byte[] callData, Slot slot) =>
        Artifact.DecodeCalls("settle", callData)
            .Where(call => call["slot"].Number == slot.Number)
            .SelectMany(call => PackedReadings.Unpack(slot, call["readings"].Bytes));

    /// <summary>What each participant's order may commit in a slot; negative if it is void.</summary>
    public Task<Money[]> FundsAsync(Slot slot, IEnumerable<int> participants, CancellationToken cancellation) =>
        GetEachAsync("funds", participants, page => [slot, page], funds => funds.Money, cancellation);

    public Task<AccountState[]> AccountsAsync(IEnumerable<int> participants, CancellationToken cancellation) =>
        GetEachAsync("accounts", participants, page => [page], Structs.ReadAccount, cancellation);

    public async Task<AccountState> AccountAsync(int participant, CancellationToken cancellation) =>
        (await AccountsAsync([participant], cancellation))[0];

    /// <summary>The account of a supplier or the operator.</summary>
    public async Task<Money> HouseBalanceAsync(Address house, CancellationToken cancellation) =>
        (await GetAsync("houseBalance", [house], cancellation)).Money;

    /// <summary>The first slot whose gate has not passed, by the latest block's time.</summary>
    public async Task<Slot> OpenSlotAsync(CancellationToken cancellation) =>
        (await GetAsync("openSlot", [], cancellation)).Slot;

    /// <summary>The slot whose gate has passed and which can still be cleared, if any.</summary>
    public async Task<Slot?> ClearingSlotAsync(CancellationToken cancellation) =>
        (await GetAsync("clearingSlot", [], cancellation)).SlotBefore;

    /// <summary>The last slot that was cleared, if any.</summary>
    public async Task<Slot?> LastClearedAsync(CancellationToken cancellation) =>
        (await GetAsync("cleared", [], cancellation)).SlotBefore;

    /// <summary>Whether a checked slot still has pages to post.</summary>
    public async Task<bool> IsPostingAsync(CancellationToken cancellation) =>
        (await GetAsync("isPosting", [], cancellation)).Flag;

    /// <summary>
    /// Whether a slot's positions can no longer change: it is cleared and posted, or past its deadline.
    /// </summary>
    public async Task<bool> IsFinalAsync(Slot slot, CancellationToken cancellation) =>
        (await GetAsync("isFinal", [slot], cancellation)).Flag;
}
