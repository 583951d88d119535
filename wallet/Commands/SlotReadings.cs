using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Commands;

/// <summary>A slot's reading as it is billed now. <c>Until</c> ends the time in which it can be corrected.</summary>
internal sealed record ReadingView(
    string Name,
    Energy NetKwh,
    Energy GridKwh,
    Energy IslandKwh,
    Money Pays,
    bool ByDefault,
    ReadingSource Source,
    bool Corrected,
    string? Until);

/// <summary>One reading in place of another, and how much more the slot costs for it.</summary>
internal sealed record CorrectionView(
    string Name, ReadingSource WasSource, Energy WasKwh, ReadingSource Source, Energy NetKwh, Money Pays);

/// <summary>One slot's readings, after all corrections and paid calls for reserve.</summary>
internal sealed class SlotReadings
{
    private readonly MarketSession _session;
    private readonly OrderedDictionary<int, Billed> _members = [];

    /// <param name="session">The market.</param>
    /// <param name="events">The slot's events, in order.</param>
    public SlotReadings(MarketSession session, IEnumerable<MarketEvent> events)
    {
        _session = session;
        MarketEvent? previous = null;
        foreach (var happened in events)
        {
            Take(happened, previous);
            previous = happened;
        }
    }

    public List<CorrectionView> Corrections { get; } = [];

    public List<ReadingView> Readings =>
    [
        .. Settled.Select(member => new ReadingView(
            _session.NameOf(member.Key),
            member.Value.Net!.Value,
            member.Value.Residual.Grid,
            member.Value.Residual.Island,
            member.Value.Residual.Paid - member.Value.Standby,
            member.Value.Source == ReadingSource.Default,
            member.Value.Source,
            member.Value.IsCorrected,
            member.Value.Until is { } until ? _session.Calendar.Utc(SlotAt(until)) : null)),
    ];

    /// <summary>For each of the <see cref="Readings"/>, what sets it apart from a measured one.</summary>
    public IEnumerable<string> Remarks => Settled.Select(member => member.Value).Select(billed =>
        billed.Source switch
        {
            ReadingSource.Default => "by default",
            ReadingSource.Estimate => "estimated",
            ReadingSource.Operator => "corrected by the operator",
            _ => billed.IsCorrected ? "corrected by the meter" : "",
        }
        + billed.Until switch
        {
            null => "",
            { } until when until <= _session.Latest.Time => "; final",
            { } until => $"; can be corrected until {_session.Calendar.Local(SlotAt(until))}",
        });

    private IEnumerable<KeyValuePair<int, Billed>> Settled => _members.Where(member => member.Value.Net is not null);

    private Slot SlotAt(long chainTime) =>
        new((int)Math.Min(
            int.MaxValue, (chainTime - _session.Contracts.Schedule.Origin) / _session.Contracts.Schedule.SlotLength));

    private Billed Of(int participant) =>
        _members.TryGetValue(participant, out var billed) ? billed : _members[participant] = new Billed();

    private void Take(MarketEvent happened, MarketEvent? previous)
    {
        switch (happened)
        {
            case Provisional provisional:
                Of(provisional.Participant).Source = provisional.Source;
                Of(provisional.Participant).Until = provisional.Until;
                break;
            case Settled settled:
                foreach (var line in settled.Lines)
                {
                    var billed = Of(line.Participant);
                    (billed.Net, billed.Standby) = (line.Net, line.Standby);
                    billed.Residual += line.Residual;
                    billed.Source = settled.ByDefault ? ReadingSource.Default : billed.Source;
                }

                break;
            case Resettled resettled:
                Of(resettled.Participant).Residual += resettled.Change;
                if (previous is Corrected corrected)
                {
                    Correct(corrected, resettled.Change.Paid);
                }

                break;
        }
    }

    private void Correct(Corrected corrected, Money paid)
    {
        var (billed, net) = (Of(corrected.Participant), corrected.Reading.Net);
        Corrections.Add(new CorrectionView(
            _session.NameOf(corrected.Participant), billed.Source, billed.Net!.Value, corrected.Source, net, paid));
        (billed.Net, billed.Source, billed.IsCorrected) = (net, corrected.Source, true);
        billed.Until = corrected.Source == ReadingSource.Meter ? null : billed.Until;
    }

    private sealed class Billed
    {
        /// <summary>Null until it is settled: the buyer of reserve can be charged before that.</summary>
        public Energy? Net { get; set; }

        public Residual Residual { get; set; }

        public Money Standby { get; set; }

        public ReadingSource Source { get; set; } = ReadingSource.Meter;

        public bool IsCorrected { get; set; }

        public long? Until { get; set; }
    }
}
