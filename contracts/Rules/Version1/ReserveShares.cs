namespace Exchange.Rules;

/// <summary>
/// How a market of version 1 pays for reserve. There a reading's reserve share is never a residual, and a call uses it
/// up whether or not its buyer can pay.
/// </summary>
internal sealed class ReserveShares
{
    private readonly Dictionary<(Slot Slot, int Provider), long> _unpaid = [];

    public void Keep(Slot slot, int participant, Energy share)
    {
        if (share != Energy.Zero)
        {
            _unpaid[(slot, participant)] = share.WattHours;
        }
    }

    public ReservePayment Answer(Slot slot, in ReserveCall call, Money funds)
    {
        var unpaid = _unpaid.GetValueOrDefault((slot, call.Provider));
        var answered = new Energy(Math.Clamp(call.Energy.WattHours, Math.Min(unpaid, 0), Math.Max(unpaid, 0)));
        _unpaid[(slot, call.Provider)] = unpaid - answered.WattHours;
        var paid = Money.Min(Energy.Abs(answered) * call.Price, Money.Max(Money.Zero, funds));
        return new ReservePayment(answered, paid, default, default);
    }

    public void Clear() => _unpaid.Clear();
}
