namespace Exchange.Rules;

/// <summary>
/// The members' balances, and what each may commit in a slot, exactly as <c>Accounts.sol</c> keeps them.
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
    /// What an order may commit: the balance at the gate, without the settlement of the slot before, which may or may
    /// not have happened yet. Negative if readings older than that are still due.
    /// </summary>
    public Money Funds(int participant, Slot slot)
    {
        var none = new Money(-1);
        if (!IsOpen(participant))
        {
            return none;
        }

        ref var account = ref _accounts[participant];
        var hidden = account.HiddenFrom == slot;
        if (account.Next > slot || account.Next + 1 < slot || slot >= account.Until || (hidden && account.WasLate))
        {
            return none;
        }

        var funds = account.Next == slot ? account.Balance - account.Recent : account.Balance;
        return hidden ? funds - account.Hidden : funds;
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
        public Slot Next;
        public Slot Until;
        public Slot HiddenFrom;
        public bool WasLate;
        public bool IsOpen;
    }
}
