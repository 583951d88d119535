using Exchange.Rules;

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
        refusal.Error == "InsufficientFunds" ? $"{Escrow.Uncovered}." : refusal.Reason;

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

    /// <summary>The terms that a transaction's data records, as in their event and as each party signed.</summary>
    public List<(Agreement Terms, Signed<AgreementMessage> OfBuyer, Signed<AgreementMessage> OfSeller)> AgreementsIn(
        byte[] callData) => ReadCalls("record", callData, call =>
    {
        var (fields, offerer) = (call["terms"], (Offerer)call["offerer"].Count);
        var terms = Structs.ReadAgreement(fields);

        // Reading merges all slots that no market reaches, but a signature is of the very number.
        var exact = terms with { First = new(fields["first"].Count), Expires = new(fields["expires"].Count) };
        var byBuyer = offerer == Offerer.Buyer ? exact with { Seller = AgreementMessage.Anyone } : exact;
        var bySeller = offerer == Offerer.Seller ? exact with { Buyer = AgreementMessage.Anyone } : exact;
        return (
            terms,
            Sealed(new AgreementMessage(byBuyer), call["ofBuyer"]),
            Sealed(new AgreementMessage(bySeller), call["ofSeller"]));
    });

    public List<(Signed<CancelMessage> OfBuyer, Signed<CancelMessage> OfSeller)> CancellationsIn(byte[] callData) =>
        ReadCalls("cancel", callData, call =>
        {
            var message = new CancelMessage(call["id"].Count);
            return (Sealed(message, call["ofBuyer"]), Sealed(message, call["ofSeller"]));
        });

    /// <summary>The reports in a transaction's data, each with its slot as its event has it.</summary>
    public List<(Slot Slot, Signed<TemperatureMessage> Report)> TemperaturesIn(byte[] callData) =>
        ReadCalls("report", callData, call =>
        {
            var message = new TemperatureMessage(new(call["slot"].Count), new(call["millidegrees"].Count));
            return (call["slot"].Slot, Sealed(message, call["ofOracle"]));
        });

    public async Task<bool> IsDueAsync(Slot slot, CancellationToken cancellation) =>
        (await GetAsync("isDue", [slot], cancellation)).Flag;

    private static Signed<T> Sealed<T>(T message, AbiValue signature)
        where T : IMessage => new(message, Structs.ReadSignature(signature));
}
