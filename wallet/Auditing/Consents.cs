using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Keys;

namespace Exchange.Wallet.Auditing;

/// <summary>
/// Looks in a transaction's data for the signatures behind an agreement, a cancellation, a temperature or a paid call
/// for reserve. Signatures that the right key made prove consent wherever they stand, and each counts once.
/// </summary>
/// <param name="market">The contracts, whose calls it decodes.</param>
/// <param name="registry">The registry as of the event that is being checked.</param>
internal sealed class Consents(MarketContracts market, RegistryState registry)
{
    private readonly HashSet<Hash> _used = [];
    private readonly Dictionary<int, (int Buyer, int Seller)> _parties = [];
    private readonly List<(Signed<ReserveCallMessage> Call, Signature Offer)> _reserveCalls = [];
    private readonly Dictionary<Hash, Energy> _answered = [];
    private readonly Dictionary<int, Slot> _leaving = [];
    private Hash _reserveTransaction;

    /// <returns>Null if the event needs no signature or has them all; else what is wrong.</returns>
    public string? Check(MarketEvent happened, byte[] callData)
    {
        if (happened is Revoked revoked)
        {
            _used.Add(revoked.TermsHash);
        }
        else if (happened is Leaving leaving)
        {
            _leaving[leaving.Participant] = leaving.Until;
        }

        return happened switch
        {
            Recorded recorded when !IsSigned(recorded, callData) =>
                $"no unused signatures of both parties for agreement {recorded.Id}",
            Cancelled cancelled when !IsSigned(cancelled, callData) =>
                $"no cancellation of agreement {cancelled.Id} that both parties signed",
            TemperatureReported report when !IsSigned(report, callData) =>
                $"no temperature for slot {report.Slot} that the oracle signed",
            ReservePaid paid when !IsSigned(paid, callData) =>
                $"no unpaid call for reserve in slot {paid.Slot} that both parties signed",
            _ => null,
        };
    }

    private bool IsSigned(Recorded recorded, byte[] callData)
    {
        var (buyer, seller) = _parties[recorded.Id] = (recorded.Terms.Buyer, recorded.Terms.Seller);
        var hash = new AgreementMessage(recorded.Terms).StructHash();
        foreach (var (terms, ofBuyer, ofSeller) in market.Forwards.AgreementsIn(callData))
        {
            Hash[] signed = [ofBuyer.Message.StructHash(), ofSeller.Message.StructHash()];
            if (new AgreementMessage(terms).StructHash() == hash
                && !_used.Overlaps(signed)
                && IsBy(ofBuyer, buyer)
                && IsBy(ofSeller, seller))
            {
                _used.UnionWith(signed);
                return true;
            }
        }

        return false;
    }

    private bool IsSigned(Cancelled cancelled, byte[] callData)
    {
        var (buyer, seller) = _parties[cancelled.Id];
        return HasLeft(buyer) || HasLeft(seller) || market.Forwards.CancellationsIn(callData).Any(call =>
            call.OfBuyer.Message.Id == cancelled.Id && IsBy(call.OfBuyer, buyer) && IsBy(call.OfSeller, seller));

        // Anyone can end the agreements of a member that was expelled.
        bool HasLeft(int party) => _leaving.TryGetValue(party, out var until) && cancelled.From >= until;
    }

    private bool IsSigned(TemperatureReported report, byte[] callData) => market.Forwards.TemperaturesIn(callData).Any(
        call => call.Slot == report.Slot
            && call.Report.Message.Temperature == report.Temperature
            && call.Report.Signer(market.Domain) == registry.Oracle);

    private bool IsSigned(ReservePaid paid, byte[] callData)
    {
        // One transaction pays many calls, which are decoded once.
        if (_reserveTransaction != paid.Origin.Transaction)
        {
            _reserveTransaction = paid.Origin.Transaction;
            _reserveCalls.Clear();
            _reserveCalls.AddRange(market.Reserves.CallsIn(callData));
        }

        return _reserveCalls.Exists(one =>
            (one.Call.Message.Slot, one.Call.Message.Call) == (paid.Slot, paid.Call)
            && IsBy(one.Call, paid.Call.Buyer)
            && IsBy(new Signed<ReserveOfferMessage>(one.Call.Message.Offer, one.Offer), paid.Call.Provider)
            && TryAnswer(one.Call.Message, paid.Answered));
    }

    /// <summary>A call can be paid in parts, but no watt-hour of it twice.</summary>
    private bool TryAnswer(ReserveCallMessage call, Energy answered)
    {
        var (hash, asked) = (call.StructHash(), call.Call.Energy);
        var total = _answered.GetValueOrDefault(hash) + answered;
        if (total < Energy.Min(asked, Energy.Zero) || total > Energy.Max(asked, Energy.Zero))
        {
            return false;
        }

        _answered[hash] = total;
        return true;
    }

    private bool IsBy<T>(Signed<T> message, int participant)
        where T : IMessage => message.Signer(market.Domain) == registry.Members[participant].Owner;
}
