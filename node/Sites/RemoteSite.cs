using Exchange.Bindings;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;
using Grpc.Net.Client;

namespace Exchange.Node.Sites;

/// <summary>A site that another process serves over gRPC.</summary>
public sealed class RemoteSite : ISite, IDisposable
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(30);

    private readonly GrpcChannel _channel;
    private readonly V1.Site.SiteClient _client;
    private readonly Metadata _headers;
    private readonly int _participant;

    public RemoteSite(Uri url, string token, int participant)
    {
        _channel = Channels.Open(url);
        _client = new V1.Site.SiteClient(_channel);
        _headers = new Metadata { { SiteService.Header, SiteService.Bearer(token) } };
        _participant = participant;
    }

    public async ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) =>
        (await _client.GetOutlookAsync(About(slot), Call(cancellation))).FromWire();

    public async ValueTask<IReadOnlyList<Expectation>> ForecastAsync(
        Slot first, int slots, CancellationToken cancellation)
    {
        var request = new V1.ForecastRequest { Participant = _participant, Slot = first.Number, Slots = slots };
        var forecast = await _client.GetForecastAsync(request, Call(cancellation));
        return
        [
            .. forecast.Slots.Take(slots).Select(
                slot => new Expectation(Messages.Bounded(slot.Net), new(slot.ImportPrice), new(slot.ExportPrice))),
        ];
    }

    public async ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation)
    {
        var request = new V1.DispatchRequest { Participant = _participant, Slot = slot.Number, Award = award.ToWire() };
        await _client.DispatchAsync(request, Call(cancellation));
    }

    public async ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation)
    {
        try
        {
            return (await _client.GetReadingAsync(About(slot), Call(cancellation))).FromWire();
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    public void Dispose() => _channel.Dispose();

    private CallOptions Call(CancellationToken cancellation) =>
        new(_headers, DateTime.UtcNow + s_patience, cancellation);

    private V1.SiteRequest About(Slot slot) => new() { Participant = _participant, Slot = slot.Number };
}
