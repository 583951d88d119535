using System.Diagnostics;
using System.Diagnostics.Metrics;
using Exchange.Rules;

namespace Exchange.Node.Telemetry;

/// <summary>
/// The metrics and traces of the nodes in this process. They cost next to nothing until someone listens.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class NodeTelemetry
{
    /// <summary>The name of both the meter and the source of traces.</summary>
    public const string Name = "Exchange.Node";

    private static readonly ActivitySource s_traces = new(Name);
    private static readonly Meter s_meter = new(Name);

    private static readonly Counter<long> s_refused =
        s_meter.CreateCounter<long>("exchange.calls.refused", "{call}", "Calls that were turned away, by reason.");

    private static readonly Histogram<double> s_steps =
        s_meter.CreateHistogram<double>("exchange.step.duration", "s", "How long each step of a slot took.");

    internal static Counter<long> OrdersSigned { get; } =
        s_meter.CreateCounter<long>("exchange.orders.signed", "{order}", "Orders that the node signed.");

    internal static Counter<long> OrdersPosted { get; } =
        s_meter.CreateCounter<long>("exchange.orders.posted", "{order}", "Orders sent straight to the chain.");

    internal static Counter<long> ReceiptsGiven { get; } =
        s_meter.CreateCounter<long>("exchange.receipts.given", "{receipt}", "Orders accepted as a clearer.");

    internal static Counter<long> SlotsCleared { get; } =
        s_meter.CreateCounter<long>("exchange.slots.cleared", "{slot}", "Slots that the node cleared, by turn.");

    internal static Counter<long> ReadingsSettled { get; } =
        s_meter.CreateCounter<long>("exchange.readings.settled", "{reading}", "Readings that it put on the chain.");

    internal static Counter<long> OmissionsClaimed { get; } =
        s_meter.CreateCounter<long>("exchange.omissions.claimed", "{claim}", "Claims won against a clearer's bond.");

    internal static Counter<long> EnergyTraded { get; } =
        s_meter.CreateCounter<long>("exchange.energy.traded", "Wh", "Energy traded with peers, by side.");

    internal static Counter<long> Reorganisations { get; } =
        s_meter.CreateCounter<long>("exchange.chain.reorganisations", "{event}", "Times that seen blocks were undone.");

    internal static void Refused(string reason) => s_refused.Add(1, Tag("reason", reason));

    internal static KeyValuePair<string, object?> Tag(string name, object value) => new(name, value);

    /// <summary>Times a step and traces it. Calls to peers inside it carry the trace along.</summary>
    internal static StepSpan Begin(string step, int participant, Slot slot)
    {
        var activity = s_traces.StartActivity(step);
        activity?.SetTag("exchange.participant", participant).SetTag("exchange.slot", slot.Number);
        return new StepSpan(step, activity, Stopwatch.GetTimestamp());
    }

    internal readonly struct StepSpan(string step, Activity? activity, long start) : IDisposable
    {
        public void Dispose()
        {
            s_steps.Record(Stopwatch.GetElapsedTime(start).TotalSeconds, Tag("step", step));
            activity?.Dispose();
        }
    }
}
