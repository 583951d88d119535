using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Chain;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// Fills in the sheet from the contracts' events, and never from the rules in C#. Members that the scenario does not
/// have are left out.
/// </summary>
internal sealed class ResultReader(MarketSetup setup)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<(Slot Slot, int Participant), SettledLine> _settled = [];
    private readonly List<Resettled> _resettled = [];
    private readonly List<TradesStopped> _stopped = [];
    private readonly List<Shared> _shared = [];
    private readonly List<(int From, int To, Money Amount)> _transfers = [];

    /// <summary>Notes an event that moves money outside the auction.</summary>
    public void Observe(MarketEvent happened)
    {
        lock (_lock)
        {
            switch (happened)
            {
                case Settled settled:
                    foreach (var line in settled.Lines)
                    {
                        _settled[(settled.Slot, line.Participant)] = line;
                    }

                    break;
                case Resettled resettled:
                    _resettled.Add(resettled);
                    break;
                case TradesStopped stopped:
                    _stopped.Add(stopped);
                    break;
                case Shared shared:
                    _shared.Add(shared);
                    break;
                case Recorded { Terms: var terms }:
                    _transfers.Add((terms.Holder, terms.Writer, terms.Premium));
                    break;
                case ReservePaid paid:
                    _transfers.Add((paid.Call.Buyer, paid.Call.Provider, paid.Paid));
                    break;
            }
        }
    }

    public void WriteTrades(SlotSheet sheet, SlotOutcome outcome)
    {
        for (var participant = 0; participant < sheet.Awards.Length; participant++)
        {
            sheet.Awards[participant] = outcome.AwardOf(participant);
            if (sheet.Awards[participant].IsTwoSided)
            {
                sheet.PurchaseCosts[participant] = outcome.CostOfPurchases(participant);
            }
        }

        for (var zone = 0; zone < sheet.Zones.Length; zone++)
        {
            sheet.Zones[zone] = outcome.Zones.ElementAtOrDefault(zone);
        }

        sheet.Fees = outcome.Fees;
        sheet.Refusals.AddRange(outcome.Orders
            .Where(order => order.Verdict != Verdict.Accepted && order.Participant < setup.Participants.Count)
            .Select(order => order.Verdict.Describe(setup.Participants[order.Participant].Name)));
    }

    public void WriteSettlement(SlotSheet sheet)
    {
        lock (_lock)
        {
            for (var participant = 0; participant < sheet.Residuals.Length; participant++)
            {
                var line = _settled.GetValueOrDefault((sheet.Slot, participant));
                sheet.Residuals[participant] = line.Residual;
                sheet.Extras[participant] = -line.Standby;
            }

            Array.Clear(sheet.Stopped);
            foreach (var (_, participant, stopped) in _stopped.Where(one => IsOf(sheet, one.Slot, one.Participant)))
            {
                sheet.Stopped[participant] = stopped;
            }

            foreach (var (slot, participant, change, _) in _resettled)
            {
                if (IsOf(sheet, slot, participant))
                {
                    sheet.Residuals[participant] += change;
                }
                else
                {
                    // A late change to an earlier slot still belongs in the member's bill.
                    Charge(sheet, participant, change.Paid);
                }
            }

            foreach (var (from, to, amount) in _transfers)
            {
                Charge(sheet, from, amount);
                Charge(sheet, to, -amount);
            }

            WriteSharing(sheet);
            _transfers.Clear();
            _settled.Clear();
            _resettled.Clear();
            _stopped.Clear();
        }
    }

    private void WriteSharing(SlotSheet sheet)
    {
        Array.Clear(sheet.Shared);
        foreach (var shared in _shared)
        {
            foreach (var (participant, allotment) in shared.Lines)
            {
                if (IsOf(sheet, shared.Slot, participant))
                {
                    sheet.Shared[participant] = allotment;
                }
                else
                {
                    Charge(sheet, participant, -allotment.Saving);
                }
            }
        }

        _shared.Clear();
    }

    private static bool IsOf(SlotSheet sheet, Slot slot, int participant) =>
        slot == sheet.Slot && participant < sheet.Residuals.Length;

    private static void Charge(SlotSheet sheet, int participant, Money amount)
    {
        if (participant < sheet.Extras.Length)
        {
            sheet.Extras[participant] += amount;
        }
    }
}
