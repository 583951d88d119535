using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.BillsAbi;

namespace Exchange.Bindings;

/// <summary>Defaults, estimates and their corrections. <c>IBills.sol</c> is its manual.</summary>
internal sealed record BillsContract : Contract
{
    /// <summary>Each takes up to 100,000 gas.</summary>
    private const int CorrectionsPerCall = 120;

    public BillsContract(ChainClient chain, Address address)
        : base("Bills", chain, address)
    {
    }

    /// <summary>
    /// Replaces a member's provisional readings by the grid operator's figures. The operator sends it.
    /// </summary>
    /// <returns>As many calls as they need; none for none.</returns>
    public IEnumerable<ContractCall> Correct(int participant, IEnumerable<(Slot Slot, Energy Net)> readings) =>
        readings.Chunk(CorrectionsPerCall).Select(page => Call(new CorrectFunction(
            participant,
            [.. page.Select(reading => reading.Slot.Number)],
            [.. page.Select(reading => checked((int)reading.Net.WattHours))])));

    /// <summary>
    /// The reading that a slot is billed on, and the chain's time until which it can be replaced. The source is
    /// <see cref="ReadingSource.None"/> if the slot is unsettled, or was final from the start.
    /// </summary>
    public async Task<(Energy Net, ReadingSource Source, long Until)> ReadingOfAsync(
        Slot slot, int participant, CancellationToken cancellation)
    {
        var kept = await QueryAsync(new ReadingOfFunction(slot.Number, participant), cancellation);
        return (new Energy(kept.Net), (ReadingSource)kept.Source, (long)kept.Until);
    }

    /// <summary>What a call's buyer needs to pay for as much of it as the readings show and is still unpaid.</summary>
    /// <returns>Null if there is no such part.</returns>
    public async Task<Money?> CostOfAnswerAsync(Slot slot, ReserveCall call, CancellationToken cancellation)
    {
        var answer = new AnswerStruct(
            slot.Number, call.Buyer, call.Provider, call.Energy.WattHours, call.Price.Millionths);
        answer.Energy = await QueryAsync(new AnswerableFunction(answer), cancellation);
        return answer.Energy.IsZero
            ? null
            : (Energy.Abs(AsEnergy(answer.Energy)) * call.Price)
                + AsMoney(await QueryAsync(new CostToBuyerFunction(answer), cancellation));
    }
}
