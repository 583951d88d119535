using System.Collections.Concurrent;
using Exchange.Bindings;
using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node.Storms;

/// <summary>
/// A site that covers for nothing. It never expects the same twice, so a node that forgets an order signs another; and
/// it does not repeat a reading that its node has passed on.
/// </summary>
internal sealed class StormSite(int participant, SigningDomain domain) : ISite
{
    private int _outlooks;

    public ConcurrentDictionary<int, bool> PassedOn { get; } = [];

    /// <summary>Participants 0 and 3 have energy to spare, and the others lack it.</summary>
    public static Energy Metered(int participant, Slot slot) =>
        new((participant % 3 == 0 ? -2000 : 1000) + (37 * participant) + (113 * (slot.Number % 7)));

    public ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) =>
        new(new Outlook { Net = Metered(participant, slot) + new Energy(++_outlooks) });

    public ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation) => ValueTask.CompletedTask;

    public ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation)
    {
        var reading = new ReadingMessage(participant, slot, new Reading(Metered(participant, slot)));
        return new(PassedOn.ContainsKey(slot.Number) ? null : TestMarket.Meter(participant).Sign(domain, reading));
    }
}
