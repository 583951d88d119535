using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Tests.Simulator.Loop;
using static Exchange.Tests.Simulator.Charges.Charged;

namespace Exchange.Tests.Simulator.Charges;

public sealed class ChargedBillTests
{
    private const string Capacity = "tariff.charges=[{name: capacity, per_kw_month: 4}]";

    [Fact]
    public void Buyer_pays_the_reduced_rate_on_what_peers_supplied_and_the_seller_no_vat()
    {
        var run = Run(Street);

        var (shop, farm) = (run.Participants["shop"], run.Participants["farm"]);
        Assert.Equal((0.30m, 0.10m, 0.28m), (shop.Charges["network"], shop.Charges["levy"], shop.Vat));
        Assert.Equal((1.68m, 1.68m, 0.40m), (shop.Bill, shop.BillAlone, shop.Alone!.Charges["network"]));
        Assert.Equal((-0.46m, 0m), (farm.Bill, farm.Vat));
        Assert.Equal((1.22m, 0.28m, 0m), (run.Community.Bill, run.Community.Vat, run.Community.Fees));
    }

    [Fact]
    public void Untaxed_incentive_raises_the_bid_by_its_worth_before_vat()
    {
        var run = Run(Street, "tariff.charges=[{name: incentive, peers: -0.12, vat: false}]");

        var shop = run.Participants["shop"];
        Assert.Equal((-0.24m, 0m), (shop.Charges["incentive"], shop.Saving));
        Assert.Equal(2 * -0.28m, run.Participants["farm"].Bill);
    }

    [Fact]
    public void Nobody_buys_where_a_charge_on_peers_outweighs_the_gain() =>
        Assert.Equal(0, Shop("tariff.charges.levy.peers=0.2").BoughtKwh);

    [Fact]
    public void Standing_charge_bears_vat() => Assert.Equal(0.30m, Shop("tariff.standing_per_day=2.4").Vat);

    [Fact]
    public void Own_tariff_keeps_the_keys_that_it_leaves_out()
    {
        var shop = Shop("participants.shop.tariff={vat: 0}");

        Assert.Equal((0m, 0.30m), (shop.Vat, shop.Charges["network"]));
        Assert.Empty(Shop("participants.shop.tariff={charges: []}").Charges);
    }

    [Fact]
    public void Purchase_that_is_sold_on_is_taxed_at_its_own_price_as_far_as_the_meter_took_it()
    {
        var run = Run(
            Street,
            "participants.+={name: mill, devices: [{type: load, kw: 1}]}",
            "participants.farm.devices.generator.kw=4",
            "contracts=[{type: forward, buyer: mill, seller: farm, kw: 4, price: 0.10, at: 0h, for: 1h}]");

        var mill = run.Participants["mill"];
        Assert.Equal((4m, 3m), (mill.BoughtKwh, mill.SoldKwh));
        Assert.Equal(0.2m * (0.10m + 0.03m + 0.02m), mill.Vat);
    }

    [Fact]
    public void Option_is_exercised_up_to_the_price_that_charges_justify() => Assert.Equal(
        -0.40m,
        Run(
            Street,
            "contracts=[{type: call, holder: shop, writer: farm, kw: 2, strike: 0.20, premium: 0, at: 0h, for: 1h}]")
            .Participants["farm"].Bill);

    [Fact]
    public void In_an_island_all_that_a_meter_takes_comes_from_peers()
    {
        var shop = Shop("events=[{type: outage}]");

        Assert.Equal((2m, 0.06m, 0.04m), (shop.BoughtKwh, shop.Charges["network"], shop.Charges["levy"]));
        Assert.Equal((0.2m * 0.56m, 0m), (shop.Vat, shop.BillAlone));
    }

    [Fact]
    public void Negative_prices_lower_the_vat_but_never_below_zero()
    {
        string[] alone = ["participants.farm.devices.generator.kw=0", "tariff.charges=[]", "duration=2h"];

        Assert.Equal(0.2m * 5 * 0.20m, Shop([.. alone, "tariff.import=[0.30, -0.10]"]).Vat);
        Assert.Equal(0, Shop([.. alone, "tariff.import=[0.05, -0.10]"]).Vat);
    }

    [Theory]
    [InlineData("2026-06-01T00:00", "30d", 12)]
    [InlineData("2026-06-01T00:00", "15d", 6)]
    [InlineData("2026-03-01T00:00", "743h", 12)]
    [InlineData("2026-10-01T00:00", "745h", 12)]
    [InlineData("2028-02-01T00:00", "29d", 12)]
    [InlineData("2026-09-16T00:00", "1105h", 18)]
    public void Capacity_is_charged_by_the_calendar_months_of_the_zone(string start, string duration, int due)
    {
        var home = TheHome(Capacity, "timezone=Europe/Berlin", $"start={start}", $"duration={duration}");

        Assert.Equal(due, home.Charges["capacity"]);
    }

    [Fact]
    public void Peak_at_local_midnight_belongs_to_the_new_month_only()
    {
        var home = TheHome(
            Capacity,
            "timezone=Pacific/Auckland",
            "start=2026-04-30T23:00",
            "duration=745h",
            "participants.home.devices=[{type: load, kw: {may-jun: 5, else: 0}}]");

        Assert.Equal(20, home.Charges["capacity"]);
    }

    [Fact]
    public void Capacity_is_on_mean_power_whatever_the_slot() =>
        Assert.Equal(0.4m, TheHome(Capacity, "slot=15m", "duration=1d").Charges["capacity"]);

    [Fact]
    public void Net_metering_credits_exports_up_to_the_imports()
    {
        var home = TheHome("tariff.net_metering=month");

        Assert.Equal((108m, -158.4m), (home.Bill, home.NetMetering));
        Assert.Equal(-28.8m, TheHome("tariff.net_metering=month", "participants.*.devices.generator.kw=[0, 4]").Bill);
    }

    [Theory]
    [InlineData("month", 0)]
    [InlineData("year", -158.4)]
    public void Only_a_year_of_net_metering_carries_summer_into_winter(string period, decimal credit) => Assert.Equal(
        credit,
        TheHome(
            $"tariff.net_metering={period}",
            "duration=61d",
            "participants.home.devices.load.kw={jun: 0, else: 1}",
            "participants.home.devices.generator.kw={jun: 1, else: 0}").NetMetering);

    [Fact]
    public void Net_metered_seller_asks_what_its_supplier_would_credit()
    {
        var run = Run(
            Home,
            "duration=2h",
            "participants.home.tariff={net_metering: month}",
            "participants.+={name: flat, devices: [{type: load, kw: 1}]}");

        Assert.Equal((1m, 0m), (run.Participants["home"].SoldKwh, run.Participants["home"].Saving));
    }

    [Fact]
    public void Keys_under_alone_change_only_the_bill_alone()
    {
        var (netted, cheaper) = (TheHome("tariff.alone={net_metering: month}"), TheHome("tariff.alone={import: 0.2}"));

        Assert.Equal((266.4m, 108m, null), (netted.Bill, netted.BillAlone, netted.NetMetering));
        Assert.Equal((266.4m, 158.4m), (cheaper.Bill, cheaper.BillAlone));
    }

    [Fact]
    public void Set_event_changes_rates_from_its_slot_on()
    {
        var shop = Shop(
            "duration=2h",
            "events=[{type: set, at: 1h, key: tariff.charges.levy.per_kwh, value: 0.04}, "
            + "{type: set, at: 1h, key: tariff.vat, value: 0.1}]");

        Assert.Equal((0.30m, 0.28m + 0.15m), (shop.Charges["levy"], shop.Vat));
    }

    [Fact]
    public void Charges_can_begin_in_a_run_that_had_none() => Assert.Equal(
        6,
        TheHome("events=[{type: set, at: 15d, key: tariff.charges, value: [{name: capacity, per_kw_month: 4}]}]")
            .Charges["capacity"]);

    [Theory]
    [InlineData(5)]
    [InlineData(30)]
    public void Resumed_run_keeps_its_peaks_and_netting_periods(int slots)
    {
        var scenario = Load(
            Home,
            Capacity,
            "start=2026-06-30T00:00",
            "duration=3d",
            "tariff.vat=0.2",
            "tariff.net_metering=year",
            "participants.home.devices.load.kw=[9, 0, 3, 0, 1, 0, 1]",
            "participants.home.devices.+={type: battery, kwh: 4, kw: 2, policy: optimal}");
        var market = new LocalMarket(scenario.Market);
        var resumed = new Simulation(scenario, market);

        resumed.Restore(new Simulation(scenario, market).Step(slots).Save());

        Assert.Equal(Play.Start(scenario).Finish().Json(), resumed.Finish().Json());
    }

    [Fact]
    public void What_observers_see_of_each_slot_adds_up_to_the_bill()
    {
        var (bill, alone) = (0m, 0m);

        var run = Play.Watching(
            Load(Home, Capacity, "duration=40d", "tariff.vat=0.19", "tariff.alone={net_metering: month}"),
            record =>
            {
                bill += (record.AccountOf(0).Bill + record.Charges[0]).Amount;
                alone += (record.AccountAloneOf(0).Bill + record.ChargesAlone[0]).Amount;
            });

        Assert.Equal((run.Community.Bill, run.Community.BillAlone), (bill, alone));
    }
}
