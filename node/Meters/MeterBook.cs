using Exchange.Rules;
using Microsoft.Extensions.Logging;

namespace Exchange.Node.Meters;

/// <summary>
/// Turns a meter's samples into one reading for each slot. It has no clock and does no I/O. Energy that becomes known
/// after its slot is final goes to the slots that are not, so the readings always add up to what the counters moved.
/// A reading in which anything is guessed is an estimate.
/// </summary>
/// <param name="state">What it knows so far.</param>
/// <param name="settings">The meter's.</param>
/// <param name="unmetered">What a whole slot counts as where the meter accounts for none of it.</param>
/// <param name="log">Hears of every estimate.</param>
internal sealed class MeterBook(MeterState state, MeterSettings settings, Energy unmetered, ILogger log)
{
    /// <summary>Six weeks of quarter-hours.</summary>
    private const int ReadingsKept = 4096;

    /// <summary>Bounds what a careless wildcard can cost.</summary>
    private const int MostChannels = 64;

    private readonly long _stale = (long)settings.Stale.TotalMilliseconds;

    public MeterState State { get; } = WithoutOtherMeters(state, settings);

    private SlotTimes Times => State.Times;

    /// <summary>What the next slots will take if they are like the last; before any has ended, like this one.</summary>
    public Energy Expected => Bounded(State.Latest ?? State.Open.Values.Select(Whole).FirstOrDefault() ?? 0);

    /// <summary>Takes a number in watt-hours or watts.</summary>
    public void Add(Source source, string topic, Sample sample)
    {
        // The clock may go back a little.
        sample = sample with { At = Math.Max(sample.At, State.Heard ?? long.MinValue) };
        var isPower = source.Quantity == Quantity.Power;
        var channel = State.Channels.Find(known => known.Topic == topic && known.Source == source.Id);
        if ((isPower && Math.Abs(sample.Value) > settings.MaxWatts)
            || (channel is null && State.Channels.Count >= MostChannels))
        {
            log.Ignored(topic, sample.Value, isPower ? "it is above max_kw" : "too many topics match");
            return;
        }

        if (channel is null)
        {
            State.Channels.Add(new MeterTopic { Source = source.Id, Topic = topic, Last = sample });
            MarkEstimated(long.MinValue, sample.At - _stale);
        }
        else
        {
            var wasSound = channel.Suspect is null;
            if (isPower)
            {
                MarkEstimated(channel.Last.At + _stale, sample.At);
            }

            foreach (var flow in isPower ? channel.Hold(sample, settings) : channel.Count(sample, settings))
            {
                Spread(source.Quantity == Quantity.Export ? flow with { WattHours = -flow.WattHours } : flow);
            }

            if (wasSound && channel.Suspect is not null)
            {
                log.CounterJumped(topic, channel.Last.Value, sample.Value);
            }
        }

        Cover(sample.At, isPower);
    }

    /// <summary>
    /// Makes final each slot after whose end every topic has spoken, or one has and the rest have had their time.
    /// </summary>
    /// <returns>Whether there was one.</returns>
    public bool Close(long now)
    {
        var first = State.Next;
        while (State.Open.GetValueOrDefault(State.Next)?.HeardAfter is { } heard
            && (now >= heard + _stale || AllSpokeSince(Times.End(State.Next))))
        {
            CloseNext();
        }

        return State.Next > first;
    }

    /// <summary>Makes slots final with what is known, for a caller that cannot wait for a silent meter.</summary>
    public void CloseThrough(int slot)
    {
        while (State.Next <= slot)
        {
            CloseNext();
        }
    }

    /// <returns>Null until it is final. A slot from before the book began is unmetered.</returns>
    public Energy? ReadingOf(int slot) => (State.Next - slot) switch
    {
        <= 0 => null,
        var age when age > State.Readings.Count => unmetered,
        var age => new Energy(State.Readings[^age]),
    };

    /// <summary>Whether a final reading is an estimate.</summary>
    public bool IsEstimate(int slot) => slot < State.Next - State.Readings.Count || State.Estimated.Contains(slot);

    private static MeterState WithoutOtherMeters(MeterState state, MeterSettings settings)
    {
        state.Channels.RemoveAll(channel => !settings.Sources.Any(source => source.Id == channel.Source));
        state.Heard = state.Channels.Count == 0 ? null : state.Heard;
        return state;
    }

    private static Energy Bounded(decimal wattHours) =>
        new((long)Math.Clamp(Math.Round(wattHours), -Energy.SlotLimit.WattHours, Energy.SlotLimit.WattHours));

    private decimal? Whole(OpenSlot slot) => slot.Covered > 0 ? slot.WattHours * Times.Length / slot.Covered : null;

    private bool AllSpokeSince(long time) =>
        State.Channels.TrueForAll(channel => (channel.Suspect ?? channel.Last).At >= time)
        && settings.Sources.All(source => State.Channels.Exists(channel => channel.Source == source.Id));

    private OpenSlot SlotOf(int number) =>
        State.Open.TryGetValue(number, out var slot) ? slot : State.Open[number] = new OpenSlot();

    /// <summary>Marks the slots that overlap a period and are not final.</summary>
    private void MarkEstimated(long from, long to)
    {
        for (from = Math.Max(from, Times.Start(State.Next)); from < to; from = Times.End(Times.At(from)))
        {
            State.Estimated.Add(Times.At(from));
        }
    }

    /// <summary>Shares a flow evenly over the part of its time that is not final.</summary>
    private void Spread(MeteredEnergy flow)
    {
        var (from, left) = (Math.Max(flow.From, Times.Start(State.Next)), flow.WattHours);
        if (flow.IsGuess)
        {
            MarkEstimated(flow.From, flow.To);
        }

        var slot = Times.At(from);
        for (; Times.End(slot) < flow.To; from = Times.End(slot++))
        {
            // With no count near the end of a slot, the sum is measured, but how it is shared is a guess.
            if (flow.WattHours != 0 && Math.Min(Times.End(slot) - flow.From, flow.To - Times.End(slot)) > _stale)
            {
                State.Estimated.UnionWith([slot, slot + 1]);
            }

            var share = Math.Round(left * ((decimal)(Times.End(slot) - from) / (flow.To - from)), 6);
            SlotOf(slot).WattHours += share;
            left -= share;
        }

        SlotOf(slot).WattHours += left;
    }

    /// <summary>Notes that the meter spoke. A counter accounts for any silence, a power for a short one.</summary>
    private void Cover(long now, bool isPower)
    {
        var from = State.Heard ?? now;
        var to = isPower ? Math.Min(now, from + _stale) : now;
        var first = State.Heard is null ? State.Next : Math.Max(State.Next, Times.At(from));
        for (var number = first; number <= Times.At(now); number++)
        {
            var (slot, end) = (SlotOf(number), Times.End(number));
            slot.Covered += Math.Max(0, Math.Min(to, end) - Math.Max(from, Times.Start(number)));
            slot.HeardAfter ??= now >= end ? now : null;
        }

        State.Heard = now;
    }

    /// <summary>Whether a topic has never spoken, or is a power that went stale before a time.</summary>
    private bool LacksTopic(long time) => settings.Sources.Any(source =>
        State.Channels.FindAll(channel => channel.Source == source.Id) is var channels
        && (channels.Count == 0
            || (source.Quantity == Quantity.Power && channels.Exists(channel => channel.Last.At + _stale < time))));

    private void CloseNext()
    {
        var slot = SlotOf(State.Next);
        var missing = Times.Length - slot.Covered;
        var exact = State.Remainder + slot.WattHours + ((decimal)unmetered.WattHours * missing / Times.Length);
        var reading = Bounded(exact);
        if (missing > 0 || LacksTopic(Times.End(State.Next)))
        {
            State.Estimated.Add(State.Next);
        }

        if (State.Channels.Exists(channel => channel.Suspect is not null))
        {
            // What a counter in doubt owes this slot goes to the next, if it comes at all.
            State.Estimated.UnionWith([State.Next, State.Next + 1]);
        }

        if (missing > 0 && State.Next >= 0)
        {
            log.Unmetered(State.Next, missing / 1000m);
        }
        else if (State.Estimated.Contains(State.Next) && State.Next >= 0)
        {
            log.Estimated(State.Next);
        }

        (State.Remainder, State.Latest) = (exact - reading.WattHours, Whole(slot) ?? State.Latest);
        State.Readings.Add(reading.WattHours);
        State.Readings.RemoveRange(0, Math.Max(0, State.Readings.Count - ReadingsKept));
        State.Estimated.Remove(State.Next - ReadingsKept);
        State.Open.Remove(State.Next++);
    }
}
