using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.ForwardsAbi;

namespace Exchange.Bindings;

/// <summary>Forwards and options. <c>IForwards.sol</c> is its manual.</summary>
public sealed record ForwardsContract : Contract
{
    public ForwardsContract(ChainClient chain, Address address)
        : base("Forwards", chain, address)
    {
    }

    /// <summary>Why <c>record</c> failed, in the words of a simulation where that can fail too.</summary>
    public static string ReasonOf(RevertedException refusal) =>
        refusal.Is<InsufficientFundsError>() ? $"{Escrow.Uncovered}."
        : refusal.Is<OverConnectionLimitError>() ? $"{Escrow.OverLimit}."
        : refusal.Reason;

    /// <summary>
    /// Records terms that name both parties, with their signatures of <see cref="AgreementMessage"/>.
    /// </summary>
    public ContractCall Record(
        Agreement terms, Signature ofBuyer, Signature ofSeller, Offerer offerer = Offerer.Neither) =>
        Call(new RecordFunction(Structs.Write(terms), (int)offerer, Structs.Write(ofBuyer), Structs.Write(ofSeller)));

    public ContractCall Revoke(Agreement terms) => Call(new RevokeFunction(Structs.Write(terms)));

    /// <summary>Ends an agreement, with both signatures of <see cref="CancelMessage"/>.</summary>
    public ContractCall Cancel(int id, Signature ofBuyer, Signature ofSeller) =>
        Call(new CancelFunction(id, Structs.Write(ofBuyer), Structs.Write(ofSeller)));

    /// <summary>Ends an agreement whose party was expelled and has left. It needs version 2.</summary>
    internal ContractCall Terminate(int id) => Call(new TerminateFunction(id));

    public ContractCall Exercise(int id, Slot slot, Energy energy) =>
        Call(new ExerciseFunction(id, slot.Number, energy.WattHours));

    public ContractCall Report(Signed<TemperatureMessage> report) => Call(new ReportFunction(
        report.Message.Slot.Number, report.Message.Temperature.Millidegrees, Structs.Write(report.Signature)));

    /// <summary>
    /// Does some of what is due in the slot being cleared. Send it while <see cref="IsDueAsync"/> holds.
    /// </summary>
    public ContractCall Deliver(Slot slot, int most = 50) => Call(new DeliverFunction(slot.Number, most));

    /// <summary>The terms that a transaction's data records, as in their event and as each party signed.</summary>
    public List<(Agreement Terms, Signed<AgreementMessage> OfBuyer, Signed<AgreementMessage> OfSeller)> AgreementsIn(
        byte[] callData) => CallData.Find(callData, (RecordFunction call) =>
    {
        var (terms, offerer) = (Structs.Read(call.Terms), (Offerer)call.Offerer);

        // Structs.Read caps slots that no market reaches, but the signatures cover the exact numbers.
        var exact = terms with { First = new((int)call.Terms.First), Expires = new((int)call.Terms.Expires) };
        var byBuyer = offerer == Offerer.Buyer ? exact with { Seller = AgreementMessage.Anyone } : exact;
        var bySeller = offerer == Offerer.Seller ? exact with { Buyer = AgreementMessage.Anyone } : exact;
        return (
            terms,
            WithSignature(new AgreementMessage(byBuyer), call.OfBuyer),
            WithSignature(new AgreementMessage(bySeller), call.OfSeller));
    });

    public List<(Signed<CancelMessage> OfBuyer, Signed<CancelMessage> OfSeller)> CancellationsIn(byte[] callData) =>
        CallData.Find(callData, (CancelFunction call) =>
        {
            var message = new CancelMessage((int)call.Id);
            return (WithSignature(message, call.OfBuyer), WithSignature(message, call.OfSeller));
        });

    /// <summary>The reports in a transaction's data, each with its slot as its event has it.</summary>
    public List<(Slot Slot, Signed<TemperatureMessage> Report)> TemperaturesIn(byte[] callData) =>
        CallData.Find(callData, (ReportFunction call) =>
        {
            var message = new TemperatureMessage(new((int)call.Slot), new(call.Millidegrees));
            return (AsSlot(call.Slot), WithSignature(message, call.OfOracle));
        });

    public Task<bool> IsDueAsync(Slot slot, CancellationToken cancellation) =>
        QueryAsync(new IsDueFunction(slot.Number), cancellation);

    private static Signed<T> WithSignature<T>(T message, SignatureStruct signature)
        where T : IMessage => new(message, Structs.Read(signature));
}
