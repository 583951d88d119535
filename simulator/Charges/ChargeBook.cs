using Exchange.Rules;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Charges;

/// <summary>Each site's charges, with the exchange and alone, as plain data that can be stored.</summary>
internal sealed record ChargeAccounts(ChargeAccount[] Exchange, ChargeAccount[] Alone);

/// <summary>
/// Applies the rule for charges to each settled slot, whichever market settled it. It does nothing until some tariff
/// has charges.
/// </summary>
internal sealed class ChargeBook(Scenario scenario)
{
    private readonly int[] _tariffOf = [.. scenario.Participants.Select(participant => participant.Tariff)];
    private readonly (TariffClock Exchange, TariffClock Alone)[] _clocks =
        [.. scenario.Tariffs.Select(_ => (new TariffClock(scenario.Calendar), new TariffClock(scenario.Calendar)))];

    private IReadOnlyList<Tariff>? _withoutCharges;
    private ChargeAccounts? _accounts;

    // What had been charged before the slot, for those who watch each slot.
    private (Money Exchange, Money Alone)[]? _shown;

    /// <param name="record">A settled slot.</param>
    /// <param name="isWatched">Whether to write into the record what the slot added to each bill.</param>
    public void Add(SlotRecord record, bool isWatched)
    {
        if (_accounts is null && !HasCharges(record.Tariffs))
        {
            return;
        }

        var (exchange, alone) = _accounts ??= new(NewAccounts(), NewAccounts());
        if (isWatched)
        {
            _shown ??= TotalsSoFar();
        }

        MoveClocks(record);
        for (var i = 0; i < _tariffOf.Length; i++)
        {
            var clock = _clocks[_tariffOf[i]];
            exchange[i].Add(record.Sheet.UsageOf(i), clock.Exchange.Now);
            alone[i].Add(new Usage(record.ResidualsAlone[i].Grid), clock.Alone.Now);
        }

        for (var i = 0; i < _shown?.Length; i++)
        {
            var (before, now) = (_shown[i], (Exchange: exchange[i].Total(), Alone: alone[i].Total()));
            record.Charges[i] = now.Exchange - before.Exchange;
            record.ChargesAlone[i] = now.Alone - before.Alone;
            _shown[i] = now;
        }
    }

    /// <summary>Adds the charges so far to a summary of the contracts' part.</summary>
    public Summary AddTo(Summary summary)
    {
        if (_accounts is null)
        {
            return summary;
        }

        OrderedDictionary<string, ParticipantSummary> participants = new(summary.Participants.Count);
        var (all, allAlone) = (ChargeBill.Empty, ChargeBill.Empty);
        foreach (var (i, (name, totals)) in summary.Participants.Index())
        {
            var (bill, alone) = (_accounts.Exchange[i].Bill(), _accounts.Alone[i].Bill());
            participants.Add(name, totals.Charged(bill, alone));
            (all, allAlone) = (all + bill, allAlone + alone);
        }

        var savings = participants.Values.Select(participant => participant.Saving);
        return summary with
        {
            Community = summary.Community.Charged(all, allAlone),
            Participants = participants,
            Indicators = IndicatorComparison.Of(summary.Indicators.Alone, summary.Indicators.Exchange, [.. savings]),
        };
    }

    public ChargeAccounts? Save()
    {
        foreach (var account in _accounts?.Exchange.Concat(_accounts.Alone) ?? [])
        {
            account.Post();
        }

        return _accounts;
    }

    public void Restore(ChargeAccounts? accounts) => _accounts = accounts;

    private bool HasCharges(IReadOnlyList<Tariff> tariffs)
    {
        if (!ReferenceEquals(tariffs, _withoutCharges)
            && tariffs.Any(tariff => (tariff.Charges ?? tariff.Alone?.Charges) is not null))
        {
            return true;
        }

        _withoutCharges = tariffs;
        return false;
    }

    private ChargeAccount[] NewAccounts() => Array.ConvertAll(_tariffOf, _ => new ChargeAccount());

    private (Money, Money)[] TotalsSoFar() =>
        [.. _accounts!.Exchange.Zip(_accounts.Alone, (exchange, alone) => (exchange.Total(), alone.Total()))];

    private void MoveClocks(SlotRecord record)
    {
        for (var number = 0; number < _clocks.Length; number++)
        {
            var tariff = record.Tariffs[number];
            _clocks[number].Exchange.MoveTo(record.Sheet.Slot, tariff);
            _clocks[number].Alone.MoveTo(record.Sheet.Slot, tariff.Alone ?? tariff);
        }
    }
}
