using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>Forwards and options. <c>IForwards.sol</c> is its manual.</summary>
public sealed record ForwardsContract : Contract
{
    public ForwardsContract(ChainClient chain, Address address)
        : base("Forwards", chain, address)
    {
    }

    /// <summary>
    /// Records terms that name both parties, with their signatures of <see cref="AgreementMessage"/>.
    /// </summary>
    public ContractCall Record(
        Agreement terms, Signature ofBuyer, Signature ofSeller, Offerer offerer = Offerer.Neither) =>
        Call("record", Structs.Write(terms), offerer, Structs.Write(ofBuyer), Structs.Write(ofSeller));

    public ContractCall Revoke(Agreement terms) => Call("revoke", Structs.Write(terms));

    /// <summary>Ends an agreement, with both signatures of <see cref="CancelMessage"/>.</summary>
    public ContractCall Cancel(int id, Signature ofBuyer, Signature ofSeller) =>
        Call("cancel", id, Structs.Write(ofBuyer), Structs.Write(ofSeller));

    public ContractCall Exercise(int id, Slot slot, Energy energy) => Call("exercise", id, slot, energy);

    public ContractCall Report(Signed<TemperatureMessage> report) =>
        Call("report", report.Message.Slot, report.Message.Temperature, Structs.Write(report.Signature));

    /// <summary>
    /// Does some of what is due in the slot being cleared. Send it while <see cref="IsDueAsync"/> holds.
    /// </summary>
    public ContractCall Deliver(Slot slot, int most = 50) => Call("deliver", slot, most);

    public async Task<bool> IsDueAsync(Slot slot, CancellationToken cancellation) =>
        (await GetAsync("isDue", [slot], cancellation)).Flag;

    /// <summary>Whether these terms have been recorded or revoked.</summary>
    public async Task<bool> IsUsedAsync(Agreement terms, CancellationToken cancellation) =>
        (await GetAsync("used", [new AgreementMessage(terms).StructHash()], cancellation)).Flag;
}
