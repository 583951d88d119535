using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Auditing;

/// <summary>
/// Feeds a market's history to the ledger in C#. It takes from the chain only what people did: deposits, signed orders,
/// readings and agreements, and the operator's announcements. Every amount that a contract computed is only compared.
/// </summary>
internal sealed partial class Replay(MarketSession session, Findings findings)
{
    private readonly MarketContracts _market = session.Contracts;
    private readonly RegistryState _registry = new();
    private readonly Dictionary<Slot, Temperature> _temperatures = [];
    private readonly HashSet<Slot> _settled = [];

    /// <summary>
    /// A ledger cannot be without zones, so this one stands in until the market's first zone is added.
    /// </summary>
    private Ledger _ledger = new(session.Contracts.Rules, [new Zone("")]);

    public List<ReplayedAccount> Members { get; } = [];

    /// <summary>The accounts of the suppliers and the operator.</summary>
    public Dictionary<Address, Money> Houses { get; } = [];

    public int SlotsSettled => _settled.Count;

    private Consents Consents => field ??= new Consents(_market, _registry);

    public Money BalanceOf(int participant) =>
        _ledger.Accounts.IsOpen(participant) ? _ledger.Accounts.Balance(participant) : Money.Zero;

    public void Apply(MarketEvent happened, byte[] callData)
    {
        _registry.Apply(happened);
        if (happened is ZoneAdded { Zone: 0 } first)
        {
            _ledger = new Ledger(_market.Rules, [first.Terms]);
            return;
        }

        if (Consents.Check(happened, callData) is { } lack)
        {
            findings.Add($"The call data of transaction {happened.Origin.Transaction} has {lack}.");
        }

        ApplyToAccounts(happened);
        ApplyToInstruments(happened);
        ApplyToSharing(happened);
        switch (happened)
        {
            case ZoneAdded added:
                _ledger.AddZone(added.Terms);
                break;
            case Admitted admitted:
                _ledger.Admit(admitted.Member.Terms);
                Members.Add(new ReplayedAccount());
                break;
            case OrdersIncluded page:
                Collect(page, callData);
                break;
            case Cleared cleared:
                Clear(cleared);
                break;
            case Settled settled:
                Settle(settled, callData);
                break;
            case OutageReported report:
                CloseDeliveriesBefore(report.Slot + 1);
                _ledger.ReportOutage(report.Slot, report.Cuts);
                break;
            case Corrected corrected:
                Collect(corrected, callData);
                break;
            case Resettled resettled:
                Resettle(resettled);
                break;
        }
    }

    private void ApplyToAccounts(MarketEvent happened)
    {
        switch (happened)
        {
            case Opened opened:
                _ledger.Accounts.Open(opened.Participant, opened.First);
                break;
            case Deposited deposit:
                _ledger.Accounts.Credit(deposit.Participant, deposit.Amount, deposit.Clearing);
                Members[deposit.Participant].PaidIn += deposit.Amount;
                break;
            case WithdrawalRequested request:
                _ledger.Accounts.Credit(request.Participant, -request.Amount, request.Clearing);
                Members[request.Participant].Withdrawing += request.Amount;
                break;
            case Withdrawn withdrawn:
                PayOut(withdrawn);
                break;
            case Leaving leaving:
                _ledger.Accounts.Leave(leaving.Participant, leaving.Until);
                Members[leaving.Participant].Until = leaving.Until;
                break;
            case HouseDeposited deposit:
                CreditHouse(deposit.House, deposit.Amount);
                break;
            case HouseWithdrawn withdrawn:
                CreditHouse(withdrawn.House, -withdrawn.Amount);
                break;
        }
    }

    private void ApplyToInstruments(MarketEvent happened)
    {
        // The contracts allow these only while no slot is being cleared.
        if (happened is Recorded or Cancelled or ReservePaid)
        {
            CloseDeliveries();
        }

        switch (happened)
        {
            case Recorded recorded:
                Record(recorded);
                break;
            case Cancelled cancelled:
                _ledger.Escrow.Cancel(cancelled.Id, cancelled.From);
                break;
            case Exercised exercised:
                _ledger.Escrow.Book.Exercise(exercised.Id, exercised.Slot, exercised.Energy);
                break;
            case TemperatureReported report:
                _temperatures[report.Slot] = report.Temperature;
                break;
            case Delivered delivered:
                Collect(delivered);
                break;
            case SlotDelivered done:
                Open(done.Slot);
                break;
            case CallLodged lodged:
                _ledger.LodgeCall(lodged.Slot, lodged.Buyer);
                break;
            case ReservePaid paid:
                PayReserve(paid);
                break;
        }
    }

    /// <summary>
    /// The contract may return more to the balance than its debt, which takes nothing from the member.
    /// </summary>
    private void PayOut(Withdrawn withdrawn)
    {
        var (number, amount, repaid, clearing) = withdrawn;
        var member = Members[number];
        var debt = Money.Min(member.Withdrawing, Money.Max(Money.Zero, -BalanceOf(number)));
        var due = Money.Min(amount, member.Withdrawing - Money.Max(debt, repaid));
        _ledger.Accounts.Credit(number, repaid, clearing);
        (member.PaidIn, member.Withdrawing) = (member.PaidIn - due, member.Withdrawing - due - repaid);
        Expect(_ledger.Accounts.NextReading(number), $"{session.NameOf(number)} was paid out", amount, due);
    }

    private void Record(Recorded recorded)
    {
        var terms = recorded.Terms;
        (Price sellerImport, Price? fee) = _market.Rules.Version == 1
            ? (_registry.RateIn(TermsOf(terms.Seller).Tariff, recorded.Open).Import, null)
            : ((Price, Price?))_registry.HighestPricesFor(terms);
        if (_ledger.Escrow.Record(terms, recorded.Open, sellerImport, fee) is { } reason)
        {
            Report(recorded.Open, $"agreement {recorded.Id} was recorded although {reason}");
            return;
        }

        Charge(terms.Holder, terms.Writer, terms.Premium);
    }

    private void Charge(int payer, int payee, Money amount)
    {
        Members[payer].Bill += amount;
        Members[payee].Bill -= amount;
    }

    private void CreditHouse(Address house, Money amount) => Houses[house] = Houses.GetValueOrDefault(house) + amount;

    private Participant TermsOf(int participant) => _registry.Members[participant].Terms;

    private void Expect(Slot slot, string subject, Money found, Money due)
    {
        if (found != due)
        {
            Report(slot, $"{subject} {session.Show(found)}; the rules give {session.Show(due)}");
        }
    }

    private void Report(Slot slot, string what) => findings.Add($"In slot {slot}, {what}.");
}
