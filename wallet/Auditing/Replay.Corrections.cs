using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Wallet.Auditing;

/// <summary>What changes a settled slot: a corrected reading, or a paid call for reserve.</summary>
internal sealed partial class Replay
{
    // The contracts log a correction before its difference to the bill, and a call's differences before the call.
    private readonly Dictionary<int, Residual> _changesOfCall = [];
    private Corrected? _correction;

    private void Collect(Corrected corrected, byte[] callData)
    {
        var (slot, number, source, reading) = _correction = corrected;
        if (source == ReadingSource.Operator)
        {
            var kept = _ledger.ReadingOf(slot, number).Reading;
            if (reading != kept with { Net = reading.Net } || Energy.Abs(reading.Net) > TermsOf(number).Capacity)
            {
                Report(slot, $"the operator changed the reading of {session.NameOf(number)} beyond what it may");
            }
        }
        else if (!SignedReadings(slot, number, ReadingsIn(callData, slot)).Contains((reading, source)))
        {
            Report(slot, $"the call data has no correction of {session.NameOf(number)} that its meter signed");
        }
    }

    private void Resettle(Resettled resettled)
    {
        if (_correction is not var (slot, number, source, reading))
        {
            _changesOfCall[resettled.Participant] = resettled.Change;
            return;
        }

        _correction = null;
        var change = _ledger.Correct(slot, number, reading, source, resettled.Clearing);
        if (change is null)
        {
            Report(slot, $"a final reading of {session.NameOf(number)} was replaced");
        }

        Book(slot, number, change.GetValueOrDefault(), resettled.Change, "the correction");
    }

    /// <summary>
    /// What a buyer can spend depends on the time, which logs do not show. So the audit takes from the chain how much
    /// of the call was answered, and checks that the rules allow that much.
    /// </summary>
    private void PayReserve(ReservePaid paid)
    {
        var (slot, call) = (paid.Slot, paid.Call);
        var asked = _market.Rules.Version == 1 ? call : call with { Energy = paid.Answered };
        var zonePrice = Members[call.Buyer].Unsettled.GetValueOrDefault(slot).Zone.Price;
        var due = _ledger.PayReserve(slot, asked, _registry.RateIn(TermsOf(call.Buyer).Tariff, slot), zonePrice);
        Charge(call.Buyer, call.Provider, due.Paid);
        Expect(slot, $"the reserve of {session.NameOf(call.Provider)} earned", paid.Paid, due.Paid);
        Book(slot, call.Buyer, due.OfBuyer, _changesOfCall.GetValueOrDefault(call.Buyer), "the reserve");
        Book(slot, call.Provider, due.OfProvider, _changesOfCall.GetValueOrDefault(call.Provider), "the reserve");
        _changesOfCall.Clear();
    }

    /// <summary>
    /// Books what the rules charge a member for a residual, and compares it with the contract's figure.
    /// </summary>
    private void Book(Slot slot, int number, in Residual due, in Residual found, string cause)
    {
        Members[number].Bill += due.Paid;
        CreditHouse(_registry.Tariffs[TermsOf(number).Tariff].Supplier, due.ToSupplier);
        CreditHouse(_market.OperatorHouse, due.Paid - due.ToSupplier);
        if (found.Paid != due.Paid)
        {
            Expect(slot, $"{cause} cost {session.NameOf(number)}", found.Paid, due.Paid);
        }
    }
}
