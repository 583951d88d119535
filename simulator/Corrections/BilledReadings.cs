using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Simulator.Corrections;

/// <summary>The reading that each of one member's settled slots is billed on now.</summary>
internal sealed class BilledReadings(Slot first)
{
    private readonly List<int> _wattHours = [];

    /// <summary>The slots whose reading is not the meter's own, with its present source.</summary>
    public SortedDictionary<Slot, Provisional> Provisional { get; } = [];

    /// <summary>Those of every member whose account was ever open, up to the session's latest block.</summary>
    public static async Task<Dictionary<int, BilledReadings>> ReadAsync(
        MarketSession session, CancellationToken cancellation)
    {
        Dictionary<int, BilledReadings> members = [];
        await foreach (var happened in session.History.EventsAsync(session.Latest.Number, cancellation))
        {
            switch (happened)
            {
                case Opened opened:
                    members[opened.Participant] = new BilledReadings(opened.First);
                    break;
                case Settled settled:
                    foreach (var line in settled.Lines)
                    {
                        // An account's slots settle in order, with none left out.
                        members[line.Participant]._wattHours.Add((int)line.Net.WattHours);
                    }

                    break;
                case Provisional billed:
                    members[billed.Participant].Provisional[billed.Slot] = billed;
                    break;
                case Corrected corrected:
                    members[corrected.Participant].Correct(corrected);
                    break;
            }
        }

        return members;
    }

    /// <returns>Null if the slot is not settled.</returns>
    public Energy? NetIn(Slot slot) =>
        slot >= first && slot - first < _wattHours.Count ? new Energy(_wattHours[slot - first]) : null;

    /// <summary>The slots that are billed on the meter's own reading.</summary>
    public IEnumerable<Slot> Measured() => Enumerable.Range(first.Number, _wattHours.Count)
        .Select(number => new Slot(number))
        .Where(slot => !Provisional.ContainsKey(slot));

    private void Correct(Corrected corrected)
    {
        _wattHours[corrected.Slot - first] = (int)corrected.Reading.Net.WattHours;
        if (Provisional.Remove(corrected.Slot, out var billed) && corrected.Source != ReadingSource.Meter)
        {
            Provisional[corrected.Slot] = billed with { Source = corrected.Source };
        }
    }
}
