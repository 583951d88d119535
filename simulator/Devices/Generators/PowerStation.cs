using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>A generator that makes only what has been sold to peers, under contracts or in the auction.</summary>
internal sealed class PowerStation(double kilowatts, Series? sellPrice) : Device
{
    private static readonly Key<double> s_kw = Key.Required("kw", Ranges.Kilowatts, "The most that it makes.");

    private static readonly Key<Series> s_sell =
        Key.Optional("sell_price", Kind.Prices, "What it asks in the auction. Default: the import price.");

    public static Variant<DeviceFactory> Type { get; } = new(
        "power-station",
        "A generator that makes only what it has sold.",
        [s_kw, s_sell],
        map => _ => new PowerStation(map.Get(s_kw), map.Find(s_sell)));

    public override DeviceRole Role => DeviceRole.Scheduled;

    public override bool IsFlexible => true;

    protected internal override bool EludesForecast => false;

    public override void Plan(Planning plan)
    {
        var price = sellPrice is null ? plan.PeerLimit : plan.Slot.Mean(sellPrice);
        plan.Ask(this, plan.Slot.Energy(kilowatts), price, peersOnly: true);
    }

    public override double Run(ref Moment moment) => Shift * moment.Share;
}
