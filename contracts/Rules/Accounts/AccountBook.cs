namespace Exchange.Rules;

/// <summary>
/// The members' balances, and what each may commit in a slot, exactly as <c>Balances.sol</c> keeps them.
/// </summary>
public sealed class AccountBook
{
    private Account[] _accounts = new Account[16];

    /// <summary>Starts an account, whose first reading is for <paramref name="since"/>.</summary>
    public void Open(int participant, Slot since)
    {
        Reserve(participant);
        _accounts[participant] = new Account { IsOpen = true, Next = since, Until = new Slot(int.MaxValue) };
    }

    /// <summary>Ends an account: it trades and is metered in no slot from <paramref name="until"/> on.</summary>
    public void Leave(int participant, Slot until) => _accounts[participant].Until = until;

    public bool IsOpen(int participant) => participant < _accounts.Length && _accounts[participant].IsOpen;

    public Money Balance(int participant) => _accounts[participant].Balance;

    /// <summary>The slot of the next reading that is due.</summary>
    public Slot NextReading(int participant) => _accounts[participant].Next;

    /// <summary>Adds to a balance, or takes from it.</summary>
    /// <param name="participant">Whose balance.</param>
    /// <param name="amount">The change.</param>
    /// <param name="clearing">
    /// The slot whose gate has passed and which can still be cleared, if any. Its funds do not see the change, so
    /// that nobody can spoil a clearing that is on its way.
    /// </param>
    public void Credit(int participant, Money amount, Slot? clearing = null)
    {
        ref var account = ref _accounts[participant];
        account.Balance += amount;
        if (clearing is { } slot)
        {
            Hide(ref account, slot, amount, late: false);
        }
    }

    /// <summary>
    /// Books the settlement of the next reading. <paramref name="clearing"/> is as for <see cref="Credit"/>.
    /// </summary>
    public void Settle(int participant, Money amount, Slot? clearing = null)
    {
        ref var account = ref _accounts[participant];
        if (clearing is { } slot && account.Next + 1 < slot)
        {
            Hide(ref account, slot, Money.Zero, late: true);
        }

        account.Balance += amount;
        account.Recent = amount;
        account.Next++;
    }

    /// <summary>
    /// What an order may commit: the balance at the gate, without the auction earnings and the settlement of the slot
    /// before, which may or may not have happened yet. Negative if readings older than that are still due.
    /// </summary>
    public Money Funds(int participant, Slot slot)
    {
        if (StandingIn(participant, slot) != Verdict.Accepted)
        {
            return new Money(-1);
        }

        ref var account = ref _accounts[participant];
        var funds = account.Next == slot ? account.Balance - account.Recent : account.Balance;
        funds -= account.EarnedIn + 1 == slot ? account.Earned : Money.Zero;
        return account.HiddenFrom == slot ? funds - account.Hidden : funds;
    }

    /// <summary>Why an account may not order in a slot, or <see cref="Verdict.Accepted"/> if it may.</summary>
    internal Verdict StandingIn(int participant, Slot slot)
    {
        if (!IsOpen(participant))
        {
            return Verdict.NotOpen;
        }

        ref var account = ref _accounts[participant];
        return account.Next > slot || slot >= account.Until ? Verdict.NotOpen
            : account.Next + 1 < slot || (account.HiddenFrom == slot && account.WasLate) ? Verdict.ReadingsMissing
            : Verdict.Accepted;
    }

    /// <summary>Whether a member's reading for a slot is still to come.</summary>
    internal bool IsUnsettled(int participant, Slot slot) =>
        IsOpen(participant) && slot >= NextReading(participant) && !HasLeft(participant, slot);

    internal bool HasLeft(int participant, Slot slot) => IsOpen(participant) && slot >= _accounts[participant].Until;

    /// <summary>
    /// Keeps earnings of a slot's auction out of the next slot's funds: an undelivered sale pays them back.
    /// </summary>
    internal void Defer(int participant, Slot slot, Money earned)
    {
        ref var account = ref _accounts[participant];
        account.Earned = account.EarnedIn == slot ? account.Earned + earned : earned;
        account.EarnedIn = slot;
    }

    /// <summary>Books a change to a slot's settlement, which stays out of the next slot's funds as that does.</summary>
    internal void Revise(int participant, Slot slot, Money amount, Slot? clearing = null)
    {
        Credit(participant, amount, clearing);
        if (_accounts[participant].EarnedIn <= slot && _accounts[participant].Next >= slot)
        {
            Defer(participant, slot, amount);
        }
    }

    private static void Hide(ref Account account, Slot slot, Money amount, bool late)
    {
        if (account.HiddenFrom != slot)
        {
            (account.HiddenFrom, account.Hidden, account.WasLate) = (slot, Money.Zero, false);
        }

        account.Hidden += amount;
        account.WasLate |= late;
    }

    private void Reserve(int participant)
    {
        if (participant >= _accounts.Length)
        {
            Array.Resize(ref _accounts, Math.Max(participant + 1, _accounts.Length * 2));
        }
    }

    private struct Account
    {
        public Money Balance;
        public Money Hidden;
        public Money Recent;
        public Money Earned;
        public Slot EarnedIn;
        public Slot Next;
        public Slot Until;
        public Slot HiddenFrom;
        public bool WasLate;
        public bool IsOpen;
    }
}
