using Exchange.Rules;
using Exchange.Simulator.Results;

namespace Exchange.Simulator.Loop;

/// <summary>A participant for whom an <see cref="IRealSite"/> stands in. Only its meter is known.</summary>
internal sealed class RealSite(int number, IRealSite site, DeliveryRecord record) : IScenarioSite
{
    public async ValueTask PlanAsync(CancellationToken cancellation)
    {
        var outlook = await site.PlanAsync(record.Inputs.Slot, cancellation);
        outlook.Peers = record.TariffOf(number).CostsIn(record.Inputs.Slot).Peers;
        record.Inputs.Outlooks[number] = outlook;
    }

    public async ValueTask DeliverAsync(Award award, CancellationToken cancellation)
    {
        var reading = await site.DeliverAsync(record.Inputs.Slot, award, cancellation);
        var (load, generation) = (Energy.Max(reading.Net, Energy.Zero), Energy.Max(-reading.Net, Energy.Zero));
        var figures = new SiteFigures(load, generation, Energy.Zero, Energy.Zero);
        _ = site.WasEstimated ? record.Inputs.Estimated.Add(number) : record.Inputs.Estimated.Remove(number);
        record.Write(number, figures, reading);
        record.WriteAlone(number, figures, reading);
    }
}
