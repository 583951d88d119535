using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Results;

namespace Exchange.Devnet.Dashboard;

/// <summary>A copy of one settled slot, with energy as mean power.</summary>
internal sealed record SlotView(int Number, long Start, ZoneView[] Zones, SiteView[] Sites)
{
    public static SlotView Of(SlotRecord record)
    {
        var setup = record.Setup;
        var totals = new Account[setup.Zones.Count];
        for (var i = 0; i < setup.Participants.Count; i++)
        {
            totals[setup.Participants[i].Zone] += record.AccountOf(i);
        }

        return new SlotView(
            record.Sheet.Slot.Number,
            record.Start.ToUnixTimeSeconds(),
            [.. totals.Select(DescribeZone)],
            [.. Enumerable.Range(0, setup.Participants.Count).Select(DescribeSite)]);

        decimal Power(Energy energy) => Math.Round(energy.KilowattHours * 3600 / setup.Rules.SlotSeconds, 3);

        decimal? Limit(Energy limit) => limit == Link.NoLimit ? null : Power(limit);

        ZoneView DescribeZone(Account total, int zone)
        {
            var (link, result, parent) = (record.Sheet.Links[zone], record.Sheet.Zones[zone], setup.Zones[zone].Parent);
            var islandAbove = parent == Zone.NoParent ? 0 : record.IslandSeconds[parent];
            return new ZoneView
            {
                // A link that fails in mid-slot was whole at the gate.
                Cut = link.Cut || record.IslandSeconds[zone] > islandAbove,
                Island = record.IslandSeconds[zone] > 0,
                UpLimitKw = Limit(link.Up),
                DownLimitKw = Limit(link.Down),
                Fee = link.Fee.PerKilowattHour,
                FlowKw = Power(result.Flow),
                Price = result.Price?.PerKilowattHour,
                LoadKw = Power(total.Load),
                GenerationKw = Power(total.Generation),
                BoughtKw = Power(total.Bought),
                ImportKw = Power(total.Import),
                ExportKw = Power(total.Export),
                UnservedKw = Power(total.Unserved),
            };
        }

        SiteView DescribeSite(int i) => new(
            Power(record.Sheet.Readings[i].Net),
            Power(record.Sheet.Awards[i].Position),
            record.Emergencies[i],
            [.. record.DevicesOf(i).Select(DescribeDevice)]);

        DeviceView DescribeDevice(Device device) => new(
            device.Name,
            Math.Round(device.WattHours * 3.6 / setup.Rules.SlotSeconds, 3),
            Charge: device.Role == DeviceRole.Storage ? device.Level : null,
            Celsius: device.Role == DeviceRole.Storage ? null : device.Level,
            device.Failed);
    }
}

/// <summary>
/// A zone and the link above it. A limit is null where there is none, and a flow is positive upwards.
/// </summary>
internal sealed record ZoneView
{
    public bool Cut { get; init; }

    public bool Island { get; init; }

    public decimal? UpLimitKw { get; init; }

    public decimal? DownLimitKw { get; init; }

    public decimal Fee { get; init; }

    public decimal FlowKw { get; init; }

    public decimal? Price { get; init; }

    public decimal LoadKw { get; init; }

    public decimal GenerationKw { get; init; }

    public decimal BoughtKw { get; init; }

    public decimal ImportKw { get; init; }

    public decimal ExportKw { get; init; }

    public decimal UnservedKw { get; init; }
}

internal sealed record SiteView(decimal NetKw, decimal TradedKw, bool Emergency, DeviceView[] Devices);

internal sealed record DeviceView(string Name, double Kw, double? Charge, double? Celsius, bool Failed);
