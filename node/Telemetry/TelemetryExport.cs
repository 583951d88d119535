using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Exchange.Node.Telemetry;

/// <summary>Sends this process's metrics and traces to an OpenTelemetry collector, over OTLP/HTTP.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TelemetryExport : IDisposable
{
    private const string ServerTraces = "Microsoft.AspNetCore";
    private const string ClientTraces = "Grpc.Net.Client";

    private readonly MeterProvider _metrics;
    private readonly TracerProvider _traces;

    /// <param name="collector">The collector's base address, such as <c>http://127.0.0.1:4318</c>.</param>
    /// <param name="instance">What tells this process from other nodes.</param>
    public TelemetryExport(Uri collector, string instance)
    {
        var resource = ResourceBuilder.CreateDefault().AddService("exchange-node", serviceInstanceId: instance);
        _metrics = Sdk.CreateMeterProviderBuilder()
            .SetResourceBuilder(resource)
            .AddMeter(NodeTelemetry.Name, "System.Runtime")
            .AddOtlpExporter(exporter => Aim(exporter, collector, "metrics"))
            .Build();
        _traces = Sdk.CreateTracerProviderBuilder()
            .SetResourceBuilder(resource)
            .AddSource(NodeTelemetry.Name, ServerTraces, ClientTraces)
            .AddOtlpExporter(exporter => Aim(exporter, collector, "traces"))
            .Build();
    }

    /// <summary>Sends what is still held.</summary>
    public void Dispose()
    {
        _traces.Dispose();
        _metrics.Dispose();
    }

    private static void Aim(OtlpExporterOptions exporter, Uri collector, string signal)
    {
        exporter.Protocol = OtlpExportProtocol.HttpProtobuf;
        exporter.Endpoint = new Uri($"{collector.AbsoluteUri.TrimEnd('/')}/v1/{signal}");
        exporter.TimeoutMilliseconds = 2000;
    }
}
