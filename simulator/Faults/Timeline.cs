using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Faults;

/// <summary>
/// What is going on at the current second. It only moves forward, and draws random spells as it reaches them, so it
/// serves a run with no end. Overlapping events add up: a link is cut while any outage holds it.
/// </summary>
internal sealed class Timeline
{
    private readonly PriorityQueue<Entry, (long Start, int Number)> _coming = new();
    private readonly List<Entry> _running = [];
    private readonly SeededRandom _random;
    private int _count;

    public Timeline(Scenario scenario)
    {
        _random = new SeededRandom(scenario.Seed, "events");
        Cut = new bool[scenario.Market.Zones.Count];
        Islands = new Islands(scenario.Market);
        Emergencies = new bool[scenario.Participants.Count];
        Down = new bool[scenario.Participants.Count];
        foreach (var happening in scenario.Get(EventKeys.Events))
        {
            Add(happening, now: 0);
        }
    }

    /// <summary>Raised when an event has begun or ended.</summary>
    public event Action? Changed;

    /// <summary>By zone: whether the link above it is out.</summary>
    public bool[] Cut { get; }

    public Islands Islands { get; }

    public bool[] Emergencies { get; }

    public bool[] Down { get; }

    public List<Failure> Failures { get; } = [];

    public List<Imbalance> Imbalances { get; } = [];

    /// <summary>The changes in force, in the order in which they began.</summary>
    public List<Change> Changes { get; } = [];

    /// <summary>The next second at which an event begins or ends.</summary>
    public long NextChange { get; private set; } = Timing.Never;

    public void Add(Event happening, long now)
    {
        var random = new SeededRandom(_random.Bits(_count), "spells");
        Queue(new Entry(happening, _count++, random, default), happening.Timing.First(now, random));
    }

    public void MoveTo(long second)
    {
        if (second < NextChange)
        {
            return;
        }

        for (var i = _running.Count - 1; i >= 0; i--)
        {
            if (_running[i] is var entry && entry.Spell.End <= second)
            {
                _running.RemoveAt(i);
                QueueNext(entry);
            }
        }

        while (_coming.TryPeek(out var entry, out var due) && due.Start <= second)
        {
            _coming.Dequeue();
            if (entry.Spell.End > second)
            {
                _running.Add(entry);
            }
            else
            {
                QueueNext(entry);
            }
        }

        Survey();
        Islands.Update(Cut);
        Changed?.Invoke();
    }

    private void QueueNext(in Entry entry) => Queue(entry, entry.Event.Timing.After(entry.Spell, entry.Random));

    private void Queue(in Entry entry, Spell? spell)
    {
        if (spell is { } next)
        {
            _coming.Enqueue(entry with { Spell = next }, (next.Start, entry.Number));
            NextChange = Math.Min(NextChange, next.Start);
        }
    }

    private void Survey()
    {
        Array.Clear(Cut);
        Array.Clear(Emergencies);
        Array.Clear(Down);
        Failures.Clear();
        Imbalances.Clear();
        Changes.Clear();
        NextChange = _coming.TryPeek(out _, out var due) ? due.Start : Timing.Never;
        foreach (var entry in _running)
        {
            NextChange = Math.Min(NextChange, entry.Spell.End);
            Mark(entry.Event);
        }
    }

    private void Mark(Event happening)
    {
        switch (happening)
        {
            case Outage outage:
                Cut[outage.Zone] = true;
                break;
            case Emergency emergency:
                Emergencies[emergency.Participant] = true;
                break;
            case Crash crash:
                Down[crash.Participant] = true;
                break;
            case Failure failure:
                Failures.Add(failure);
                break;
            case Imbalance imbalance:
                Imbalances.Add(imbalance);
                break;
            case Change change:
                Changes.Add(change);
                break;
        }
    }

    private readonly record struct Entry(Event Event, int Number, SeededRandom Random, Spell Spell);
}
