using Exchange.Bindings;
using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node;

/// <summary>A site that takes or gives the same energy in every slot.</summary>
internal sealed class TestSite(int participant, long wattHours, SigningDomain domain) : ISite
{
    public long WattHours { get; set; } = wattHours;

    public bool MeterWorks { get; set; } = true;

    public bool Estimates { get; set; }

    /// <summary>The share of each reading that answered calls for reserve.</summary>
    public Energy Reserve { get; set; }

    public (Slot Slot, Award Award)? SetPoint { get; private set; }

    public ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) =>
        new(new Outlook { Net = new Energy(WattHours) });

    public ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation)
    {
        SetPoint = (slot, award);
        return ValueTask.CompletedTask;
    }

    public ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation)
    {
        var reading = new ReadingMessage(participant, slot, new Reading(new Energy(WattHours), Reserve: Reserve))
        {
            IsEstimate = Estimates,
        };
        return new(MeterWorks ? TestMarket.Meter(participant).Sign(domain, reading) : null);
    }
}
