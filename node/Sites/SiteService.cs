using System.Security.Cryptography;
using System.Text;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Sites;

/// <summary>Offers sites over gRPC to nodes in other processes. Host it with <see cref="GrpcServer"/>.</summary>
/// <param name="find">
/// A participant's site and the token that its node must show; null if it is not served here.
/// </param>
public sealed class SiteService(Func<int, (ISite Site, string Token)?> find) : V1.Site.SiteBase
{
    internal const string Header = "authorization";

    public override async Task<V1.Outlook> GetOutlook(V1.SiteRequest request, ServerCallContext context)
    {
        var outlook =
            await Admit(request.Participant, context).ExpectAsync(new(request.Slot), context.CancellationToken);
        return outlook.ToWire();
    }

    public override async Task<V1.Forecast> GetForecast(V1.ForecastRequest request, ServerCallContext context)
    {
        var site = Admit(request.Participant, context);
        var forecast = await site.ForecastAsync(new Slot(request.Slot), request.Slots, context.CancellationToken);
        var slots = forecast.Select(slot => new V1.Forecast.Types.Slot
        {
            Net = slot.Net.WattHours,
            ImportPrice = slot.Import.Millionths,
            ExportPrice = slot.Export.Millionths,
        });
        return new() { Slots = { slots } };
    }

    public override async Task<V1.DispatchReply> Dispatch(V1.DispatchRequest request, ServerCallContext context)
    {
        var site = Admit(request.Participant, context);
        var award = request.Award ?? throw Messages.Refusal(StatusCode.InvalidArgument, "The award is missing.");
        await site.DispatchAsync(new Slot(request.Slot), award.FromWire(), context.CancellationToken);
        return new();
    }

    public override async Task<V1.Reading> GetReading(V1.SiteRequest request, ServerCallContext context)
    {
        var reading = await Admit(request.Participant, context).ReadAsync(new(request.Slot), context.CancellationToken);
        return reading?.ToWire() ?? throw Messages.Refusal(StatusCode.NotFound, "That slot has no reading yet.");
    }

    internal static string Bearer(string token) => $"Bearer {token}";

    private ISite Admit(int participant, ServerCallContext call)
    {
        var shown = Encoding.UTF8.GetBytes(call.RequestHeaders.GetValue(Header) ?? "");
        if (find(participant) is not var (site, token)
            || !CryptographicOperations.FixedTimeEquals(shown, Encoding.UTF8.GetBytes(Bearer(token))))
        {
            throw Messages.Refusal(StatusCode.Unauthenticated, "The token is not that participant's.");
        }

        Gatekeeper.MarkUseful(call);
        return site;
    }
}
