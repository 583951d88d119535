using Exchange.Rules;

namespace Exchange.Simulator.Report;

/// <summary>An unbroken run of slots in which a zone was an island, or a participant was in an emergency.</summary>
internal sealed class Episode(int who, int from)
{
    /// <summary>The zone's or participant's number.</summary>
    public int Who => who;

    public int From => from;

    /// <summary>The first slot after it.</summary>
    public int To { get; set; }

    public long Seconds { get; set; }

    public decimal UnservedKwh { get; set; }

    public decimal UnservedAloneKwh { get; set; }
}

/// <summary>The first episodes of one kind, and a count of them all.</summary>
internal sealed class Episodes(int subjects)
{
    public const int MaxListed = 1000;

    private readonly Episode?[] _latest = new Episode?[subjects];

    public List<Episode> Listed { get; } = [];

    public int Count { get; private set; }

    public void Add(int who, int slot, int seconds, Energy unserved, Energy unservedAlone)
    {
        if (_latest[who] is not { } episode || episode.To != slot)
        {
            _latest[who] = episode = new Episode(who, slot);
            if (++Count <= MaxListed)
            {
                Listed.Add(episode);
            }
        }

        episode.To = slot + 1;
        episode.Seconds += seconds;
        episode.UnservedKwh += unserved.KilowattHours;
        episode.UnservedAloneKwh += unservedAlone.KilowattHours;
    }
}
