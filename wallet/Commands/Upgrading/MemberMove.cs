using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>
/// One member's way from a market to its replacement. The new account opens with the slot before which the old one
/// ends, so each slot is billed once. The money follows when the old account's last reading has settled.
/// </summary>
/// <param name="old">The market that it leaves.</param>
/// <param name="copy">The market that it joins.</param>
/// <param name="member">Its number, which is the same in both.</param>
/// <param name="key">Its owner's.</param>
/// <param name="onJoined">Called whenever the new market is found to be the member's.</param>
internal sealed class MemberMove(MarketSession old, MarketSession copy, int member, Key key, Action onJoined)
{
    private readonly MarketContracts _old = old.Contracts;
    private readonly MarketContracts _new = copy.Contracts;
    private Slot? _earliest;

    public string Name => old.Names[member];

    /// <summary>Whether its node serves the new market already.</summary>
    public bool HasNode => copy.Members[member].Url.Length > 0;

    /// <summary>All that has gone from the old account to the new one, in earlier runs too.</summary>
    public Money Moved { get; private set; }

    /// <summary>What a finished move leaves for the owner to do or to know.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What a member must settle before it can move, with the remedy; null if nothing.</summary>
    public static string? ObstacleOf(MarketSession old, int member, AccountState account, Deals deals)
    {
        var (name, there) = (old.Names[member], $"--exchange {old.Deployment.Exchange}");
        if (deals.All.Where(deal => deal.HasParty(member) && !deal.IsOverAt(old.OpenSlot)).ToList() is [_, ..] running)
        {
            var word = running[0].Terms.Kind == AgreementKind.Forward ? "forward" : "option";
            return $"{name} is bound by {Names.Some([.. running.Select(deal => deal.Title)])} until "
                + $"{old.Calendar.Describe(running.Max(deal => deal.Terms.End))}. Agreements do not move: wait, or "
                + $"have both parties run `exchange wallet {word} cancel {running[0].Id} {there}`.";
        }

        return WithdrawCommand.Overdue(old, account).Any()
            ? $"{name} has overdue readings from {old.Calendar.Describe(account.NextReading)} on. Start its node, or "
                + $"settle them at the default with `exchange wallet withdraw all --settle-missing {there}`."
            : account.Balance + account.Withdrawing < Money.Zero
                ? $"{name} owes the old market {old.Show(-account.Balance - account.Withdrawing)}. Pay that with "
                    + $"`exchange wallet deposit {-account.Balance - account.Withdrawing} {there}`."
                : null;
    }

    /// <summary>Refuses a first deposit in a replacement while the old market would bill the same slots.</summary>
    public static async Task RequireSingleAccountAsync(
        MarketSession session, int member, CancellationToken cancellation)
    {
        if (session.Deployment.Replaces is not { } replaced
            || (await session.Contracts.Exchange.AccountAsync(member, cancellation)).Open)
        {
            return;
        }

        var before = await new ExchangeContract(session.Contracts.Chain, replaced).AccountAsync(member, cancellation);
        if (before.Open && !(session.OpenSlot >= before.Until))
        {
            throw new RefusedException(
                $"{session.Names[member]} is still billed in the old market, and a deposit here would have both bill "
                + $"it. Run `exchange wallet move`, or pay into the old market with `--exchange {replaced}`.");
        }
    }

    public Task<AccountState> NewAccountAsync(CancellationToken cancellation) =>
        _new.Exchange.AccountAsync(member, cancellation);

    /// <summary>Takes every step that the chain allows now.</summary>
    /// <returns>What it waits for; null once the move is finished.</returns>
    public async Task<string?> AdvanceAsync(CancellationToken cancellation)
    {
        _earliest ??= await CheckAsync(cancellation);
        var account = await OldAccountAsync(cancellation);
        if (!account.Open)
        {
            onJoined();
            Notes.Add("It had no account. Its first deposit opens one in the new market.");
            return null;
        }

        if (account.Until is null && await GiveNoticeAsync(_earliest.Value, cancellation) is { } delay)
        {
            return delay;
        }

        await ResignAsync(cancellation);
        account = await OldAccountAsync(cancellation);
        var until = account.Until!.Value;
        if (await _old.Exchange.OpenSlotAsync(cancellation) < until)
        {
            return $"Waiting for {old.Calendar.Describe(until)} to open, which is the first in the new market.";
        }

        if (!(await NewAccountAsync(cancellation)).Open)
        {
            await copy.SendAsync(key, [_new.Exchange.Deposit((member, Money.Zero))], cancellation);
        }

        onJoined();
        if (!account.HasLeft)
        {
            return $"Waiting for the old market to settle {old.Calendar.Describe(until - 1)}. Keep the node running.";
        }

        await WithdrawAsync(cancellation);
        await DepositAsync(until, cancellation);
        await MoveBondAsync(cancellation);
        return null;
    }

    /// <returns>The first slot from which the two markets treat the member alike.</returns>
    private async Task<Slot> CheckAsync(CancellationToken cancellation)
    {
        var (before, after) = (old.Members[member], copy.Members.ElementAtOrDefault(member));
        if (after is null || (before.Owner, before.Terms) != (after.Owner, after.Terms))
        {
            throw new RefusedException(
                $"The new market does not have {Name} as participant {member} on the same terms. The operator admits "
                + "it there; it then leaves with `exchange wallet leave`, withdraws, and deposits in the new market.");
        }

        var account = await OldAccountAsync(cancellation);
        var deals = await Deals.ReadAsync(old, old.Latest.Number, cancellation);

        // Once it has given notice, only missing readings hold it up, and even they must not delay the new account.
        var isUnderWay = account.Until is not null && (account.HasLeft || !(await NewAccountAsync(cancellation)).Open);
        if (!isUnderWay && ObstacleOf(old, member, account, deals) is { } obstacle)
        {
            throw new RefusedException(obstacle);
        }

        return account.Until ?? await FirstEqualSlotAsync(cancellation);
    }

    private async Task<Slot> FirstEqualSlotAsync(CancellationToken cancellation)
    {
        var tariff = old.Members[member].Terms.Tariff;
        var (before, _) = await RegistryLog.ReadAsync(old, cancellation);
        var (after, events) = await RegistryLog.ReadAsync(copy, cancellation);
        var admitted = events.OfType<Admitted>().First(one => one.Participant == member);
        var block = await _new.Chain.BlockAsync(admitted.Origin.Block, cancellation);
        var first = MarketCopy.FirstEqualSlot(_new.Schedule, block.Time);
        while (first > old.OpenSlot && IsEqual(first - 1))
        {
            first -= 1;
        }

        return first;

        bool IsEqual(Slot slot) => before.RateIn(tariff, slot) == after.RateIn(tariff, slot)
            && before.MeterIn(member, slot) == after.MeterIn(member, slot)
            && before.LinksIn(slot).Zip(after.LinksIn(slot)).All(links => links.First == links.Second);
    }

    /// <returns>Null once notice is given; else what it waits for.</returns>
    private async Task<string?> GiveNoticeAsync(Slot earliest, CancellationToken cancellation)
    {
        if (await _old.Exchange.OpenSlotAsync(cancellation) + 1 < earliest)
        {
            return $"Waiting for {old.Calendar.Describe(earliest - 1)} to open: "
                + "only after it do both markets have the same prices, links and meter key.";
        }

        try
        {
            // An earlier withdrawal that is payable stays the owner's, and is no part of the move.
            await WithdrawCommand.CollectAsync(old, member, key, cancellation);
            await old.SendAsync(key, [_old.Exchange.Leave(member)], cancellation);
            return null;
        }
        catch (RevertedException error) when (error.Is<CollateralLockedError>())
        {
            await ReleaseCollateralAsync(cancellation);
            return "Waiting for the old market to free the collateral of agreements that have ended.";
        }
    }

    /// <summary>That is a clearer's work, but every clearer may have moved already.</summary>
    private async Task ReleaseCollateralAsync(CancellationToken cancellation)
    {
        try
        {
            if (await _old.Exchange.ClearingSlotAsync(cancellation) is { } slot
                && await _old.Forwards.IsDueAsync(slot, cancellation))
            {
                await old.SendAsync(key, [_old.Forwards.Deliver(slot)], cancellation);
            }
        }
        catch (RevertedException error) when (error.Is<SlotNotClearingError>())
        {
            // A clearer was quicker.
        }
    }

    private async Task ResignAsync(CancellationToken cancellation)
    {
        if ((await _old.Clearing.SeatAsync(member, cancellation)).Active)
        {
            await old.SendAsync(key, [_old.Clearing.Resign(member)], cancellation);
        }
    }

    private async Task WithdrawAsync(CancellationToken cancellation)
    {
        var account = await WithdrawCommand.CollectAsync(old, member, key, cancellation);
        if (account.Balance > Money.Zero)
        {
            await old.SendAsync(key, [_old.Exchange.RequestWithdrawal(member, account.Balance)], cancellation);
            account = await WithdrawCommand.CollectAsync(old, member, key, cancellation);
        }

        if (account.Balance != Money.Zero)
        {
            Notes.Add(ObstacleOf(old, member, account, new Deals())
                ?? $"{old.Show(account.Balance)} of its earnings stays in the old market, whose debtors have not paid "
                    + "it in. Repeat `exchange wallet move` once they have.");
        }
    }

    private async Task DepositAsync(Slot until, CancellationToken cancellation)
    {
        var before = await old.History.EventsOfAsync(_old.Exchange, _new.FirstBlock, cancellation);
        var after = await copy.History.EventsOfAsync(_new.Exchange, _new.FirstBlock, cancellation);
        var notice = before.FindIndex(happened => happened is Leaving leaving && leaving.Participant == member);
        var transfers = new Transfers(
            before[(notice + 1)..].OfType<Withdrawn>()
                .Where(one => one.Participant == member).Select(one => one.Amount),
            after.OfType<Deposited>().Where(one => one.Participant == member).Select(one => one.Amount));
        foreach (var amount in transfers.Outstanding)
        {
            var approval = await MoneyCommands.ApproveAsync(copy, key, _new.Exchange, amount, cancellation);
            await copy.SendAsync(key, [approval, _new.Exchange.Deposit((member, amount))], cancellation);
        }

        Moved = transfers.Total;
        var first = after.OfType<Opened>().Single(one => one.Participant == member).First;
        if (first != until)
        {
            var (from, count) = first > until ? (until, first - until) : (first, until - first);
            Notes.Add(
                $"{(first > until ? "Neither market bills" : "Both markets bill")} {Names.Count(count, "slot")} "
                + $"from {old.Calendar.Describe(from)}. Settle that energy with the operator.");
        }
    }

    /// <summary>A clearer takes a seat in the new market. Its old bond stays claimable for a while.</summary>
    private async Task MoveBondAsync(CancellationToken cancellation)
    {
        var seat = await _old.Clearing.SeatAsync(member, cancellation);
        if (seat.Bond > Money.Zero && await _old.Exchange.OpenSlotAsync(cancellation) > seat.ClaimableUntil)
        {
            await old.SendAsync(key, [_old.Clearing.ReclaimBond(member)], cancellation);
            Notes.Add($"Its old bond of {old.Show(seat.Bond)} is back in the wallet.");
        }
        else if (seat.Bond > Money.Zero)
        {
            Notes.Add(
                $"Its old bond of {old.Show(seat.Bond)} is free once {old.Calendar.Describe(seat.ClaimableUntil + 1)} "
                + "is open. Repeat `exchange wallet move` then.");
        }

        var before = await old.History.EventsOfAsync(_old.Clearing, _new.FirstBlock, cancellation);
        var after = await copy.History.EventsOfAsync(_new.Clearing, _new.FirstBlock, cancellation);
        var until = (await OldAccountAsync(cancellation)).Until;
        if (!before.OfType<Resigned>().Any(one => one.Participant == member && one.From >= until)
            || after.OfType<Bonded>().Any(one => one.Participant == member)
            || (await NewAccountAsync(cancellation)).Until is not null)
        {
            return;
        }

        var bond = _new.ClearerTerms.Bond;
        if (await _new.Token.BalanceAsync(key.Address, cancellation) < bond)
        {
            Notes.Add(
                $"It is no clearer in the new market yet, since the wallet lacks the bond of {copy.Show(bond)}. "
                + "The operator can pay that with `exchange wallet operator bond`.");
            return;
        }

        await copy.SendAsync(
            key, [_new.Token.Approve(_new.Clearing.Address, bond), _new.Clearing.Bond(member)], cancellation);
        Notes.Add($"It is a clearer in the new market, with a bond of {copy.Show(bond)} from the wallet.");
    }

    private Task<AccountState> OldAccountAsync(CancellationToken cancellation) =>
        _old.Exchange.AccountAsync(member, cancellation);
}
