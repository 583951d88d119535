using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Node.Sites;

/// <summary>What stands behind a node's meter: simulated devices or real ones. A node cannot tell which.</summary>
public interface ISite
{
    /// <summary>What it expects of a slot whose gate is near.</summary>
    ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation);

    /// <summary>What it expects of some slots from the open one on. It may give fewer, or none.</summary>
    ValueTask<IReadOnlyList<Expectation>> ForecastAsync(Slot first, int slots, CancellationToken cancellation) =>
        new([]);

    /// <summary>Takes what the node won as its set-point for the slot. It may be repeated after a restart.</summary>
    ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation);

    /// <summary>
    /// The reading of a slot that has ended, signed by the meter; null while there is none. The node asks again about
    /// a slot that is billed on a default or an estimate, and corrects the bill if the answer has become better.
    /// </summary>
    ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation);
}
