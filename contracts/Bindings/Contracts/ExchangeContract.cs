using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.ExchangeAbi;

namespace Exchange.Bindings;

/// <summary>Deposits, positions and their settlement. <c>IExchange.sol</c> is its manual.</summary>
public sealed record ExchangeContract : Contract
{
    /// <summary>
    /// Leaves each reading 130,000 gas, enough for a default or an estimate with contracts, in an island.
    /// </summary>
    private const int ReadingsPerCall = 100;

    /// <summary>How many participants one view covers, well within any server's limit on gas.</summary>
    private const int ParticipantsPerView = 500;

    public ExchangeContract(ChainClient chain, Address address)
        : base("Exchange", chain, address)
    {
    }

    /// <summary>Pays in tokens that the sender has approved. The first deposit opens an account.</summary>
    public ContractCall Deposit(params IReadOnlyCollection<(int Participant, Money Amount)> deposits) =>
        Call(new DepositFunction(
            [.. deposits.Select(deposit => deposit.Participant)],
            [.. deposits.Select(deposit => deposit.Amount.Billionths)]));

    public ContractCall RequestWithdrawal(int participant, Money amount) =>
        Call(new RequestWithdrawalFunction(participant, amount.Billionths));

    public ContractCall ClaimWithdrawal(int participant) => Call(new ClaimWithdrawalFunction(participant));

    public ContractCall Leave(int participant) => Call(new GiveNoticeFunction(participant));

    public ContractCall DepositHouse(Address house, Money amount) =>
        Call(new DepositHouseFunction(house.ToHex(), amount.Billionths));

    public ContractCall WithdrawHouse(Money amount) => Call(new WithdrawHouseFunction(amount.Billionths));

    /// <summary>Draws on an account whose address may differ from the sender's. It needs version 2.</summary>
    internal ContractCall WithdrawFromHouse(Address house, Money amount) =>
        Call(new WithdrawFromHouseFunction(house.ToHex(), amount.Billionths));

    /// <summary>The operator ends an account after the notice period. It needs version 2.</summary>
    internal ContractCall Expel(int participant) => Call(new ExpelFunction(participant));

    /// <returns>As many calls as the slot's readings need; none for none.</returns>
    public IEnumerable<ContractCall> Settle(Slot slot, IEnumerable<Signed<ReadingMessage>> readings) =>
        readings.Chunk(ReadingsPerCall)
            .Select(page => Call(new SettleFunction(slot.Number, PackedReadings.Pack(page))));

    /// <returns>As many calls as the participants need; none for none.</returns>
    public IEnumerable<ContractCall> SettleByDefault(Slot slot, IEnumerable<int> participants) =>
        participants.Chunk(ReadingsPerCall).Select(page => Call(new SettleByDefaultFunction(slot.Number, [.. page])));

    /// <summary>The readings that a transaction's data submits for a slot.</summary>
    public IEnumerable<Signed<ReadingMessage>> ReadingsIn(byte[] callData, Slot slot) =>
        CallData.Find<SettleFunction>(callData)
            .Where(call => call.Slot == slot.Number)
            .SelectMany(call => PackedReadings.Unpack(slot, call.Readings));

    /// <summary>What each participant's order may commit in a slot; negative if it is void.</summary>
    public Task<Money[]> FundsAsync(Slot slot, IEnumerable<int> participants, CancellationToken cancellation) =>
        ByPageAsync(participants, page => QueryAsync(new FundsFunction(slot.Number, [.. page]), cancellation), AsMoney);

    /// <summary>
    /// What each participant's order may commit in a slot, and what its forwards bring. It needs version 2.
    /// </summary>
    internal Task<Allowance[]> AllowancesAsync(
        Slot slot, IEnumerable<int> participants, CancellationToken cancellation) => ByPageAsync(
        participants, page => QueryAsync(new AllowancesFunction(slot.Number, [.. page]), cancellation), Allowance.Read);

    public Task<AccountState[]> AccountsAsync(IEnumerable<int> participants, CancellationToken cancellation) =>
        ByPageAsync(participants, page => QueryAsync(new AccountsFunction([.. page]), cancellation), Structs.Read);

    public async Task<AccountState> AccountAsync(int participant, CancellationToken cancellation) =>
        (await AccountsAsync([participant], cancellation))[0];

    /// <summary>The account of a supplier or the operator.</summary>
    public async Task<Money> HouseBalanceAsync(Address house, CancellationToken cancellation) =>
        AsMoney(await QueryAsync(new HouseBalanceFunction(house.ToHex()), cancellation));

    /// <summary>A member's balance, less what its unsettled slots may still cost. It needs version 2.</summary>
    /// <returns>Null if so many readings are missing that nothing is free.</returns>
    internal async Task<Money?> FreeFundsAsync(int participant, CancellationToken cancellation) =>
        await QueryAsync(new FreeFundsFunction(participant), cancellation) is var free && free > Int128.MinValue
            ? AsMoney(free)
            : null;

    /// <summary>What a house can withdraw. It needs version 2.</summary>
    internal async Task<Money> FreeHouseFundsAsync(Address house, CancellationToken cancellation) =>
        AsMoney(await QueryAsync(new FreeHouseFundsFunction(house.ToHex()), cancellation));

    /// <summary>The sum of all negative balances, members' and houses'.</summary>
    internal async Task<Money> DebtsAsync(CancellationToken cancellation) =>
        AsMoney(await QueryAsync(new DebtsFunction(), cancellation));

    /// <summary>The first slot whose gate has not passed, by the latest block's time.</summary>
    public async Task<Slot> OpenSlotAsync(CancellationToken cancellation) =>
        AsSlot(await QueryAsync(new OpenSlotFunction(), cancellation));

    /// <summary>The slot whose gate has passed and which can still be cleared, if any.</summary>
    public async Task<Slot?> ClearingSlotAsync(CancellationToken cancellation) =>
        AsOptionalSlot(await QueryAsync(new ClearingSlotFunction(), cancellation));

    /// <summary>The last slot that was cleared, if any.</summary>
    public async Task<Slot?> LastClearedAsync(CancellationToken cancellation) =>
        AsOptionalSlot(await QueryAsync(new ClearedFunction(), cancellation));

    /// <summary>Whether a checked slot still has pages to post.</summary>
    public Task<bool> IsPostingAsync(CancellationToken cancellation) =>
        QueryAsync(new IsPostingFunction(), cancellation);

    /// <summary>
    /// Whether a slot's positions can no longer change: it is cleared and posted, or past its deadline.
    /// </summary>
    public Task<bool> IsFinalAsync(Slot slot, CancellationToken cancellation) =>
        QueryAsync(new IsFinalFunction(slot.Number), cancellation);

    private static async Task<T[]> ByPageAsync<TItem, T>(
        IEnumerable<int> participants, Func<int[], Task<List<TItem>>> query, Func<TItem, T> read)
    {
        List<T> items = [];
        foreach (var page in participants.Chunk(ParticipantsPerView))
        {
            items.AddRange((await query(page)).Select(read));
        }

        return [.. items];
    }
}
