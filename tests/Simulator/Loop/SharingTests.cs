using Exchange.Rules;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Faults;

namespace Exchange.Tests.Simulator.Loop;

public sealed class SharingTests
{
    private const int Seeds = 60;
    private const string NoAuction = "market.mechanism=none";

    private const string Street = """
        duration: 1h
        sharing: {key: static}
        participants:
          - {name: roof, devices: [{type: generator, kw: 6}]}
          - {name: a, share: 2, devices: [{type: load, kw: 1}]}
          - {name: b, share: 1, devices: [{type: load, kw: 4.5}]}
          - {name: c, share: 1, devices: [{type: load, kw: 2.5}]}
        """;

    private static readonly string[] s_keys = ["dynamic", "static", "cascade"];

    [Theory]
    [InlineData("dynamic", 750, 3375, 1875)]
    [InlineData("static", 1000, 1500, 1500)]
    [InlineData("cascade", 1000, 3000, 2000)]
    public void Each_key_allots_the_surplus_in_its_own_way(string key, int a, int b, int c)
    {
        var summary = Play.Through(Street, NoAuction, $"sharing.key={key}");

        var (roof, shared) = (summary.Participants["roof"], (a + b + c) / 1000m);
        Assert.Equal([0, a, b, c], summary.Participants.Values.Select(member => member.SharedInKwh * 1000));
        Assert.Equal((shared, shared, 6 - shared), (roof.SharedOutKwh, roof.SoldKwh, roof.GridExportKwh));
        Assert.Equal((shared, shared), (summary.Community.SharedKwh, summary.Community.TradedKwh));
        Assert.Equal((0.11m * shared, 0.22m * shared), (roof.Saving, summary.Community.Saving));
        Assert.Equal(0, summary.Community.Fees);
    }

    [Fact]
    public void Only_the_proportions_of_the_shares_count()
    {
        var fractions = Street.Replace("share: 2", "share: 0.5").Replace("share: 1", "share: 0.25");

        Assert.Equal(Play.Through(Street, NoAuction).Json(), Play.Through(fractions, NoAuction).Json());
    }

    [Fact]
    public void Without_shares_all_who_have_a_load_are_equal()
    {
        var summary = Play.Through(Street.Replace("share: 2, ", "").Replace("share: 1, ", ""), NoAuction);

        Assert.Equal([0, 1, 2, 2], summary.Participants.Values.Select(member => member.SharedInKwh));
    }

    [Fact]
    public void Member_whose_tariff_beats_the_price_takes_no_part()
    {
        var summary = Play.Through(
            Street, NoAuction, "sharing={key: dynamic, price: 0.25}", "participants.b.tariff.import=0.20");

        Assert.Equal([0, 1, 0, 2.5m], summary.Participants.Values.Select(member => member.SharedInKwh));
        Assert.Equal(0.25m, summary.Participants["a"].Bill);
    }

    [Fact]
    public void Price_can_change_during_a_run_and_the_key_cannot()
    {
        const string Event = "events=[{type: set, at: 1h, key: sharing.price, value: 0.10}]";

        var summary = Play.Through(Street, NoAuction, "duration=2h", Event);
        var refusal = Assert.Throws<BadInputException>(() => Play.Through(
            Street, "duration=2h", "events=[{type: set, at: 1h, key: sharing.key, value: dynamic}]"));

        Assert.Equal(0.19m + 0.10m, summary.Participants["a"].Bill);
        Assert.Contains("cannot change during a run", refusal.Message);
    }

    [Theory]
    [InlineData("zone", 3.5)]
    [InlineData("market", 6)]
    public void Scope_says_whether_zones_share_with_each_other(string scope, decimal shared)
    {
        var summary = Play.Through(
            Street,
            NoAuction,
            $"sharing={{key: dynamic, scope: {scope}}}",
            "zones=[{name: village}, {name: hill, parent: village, limit_kw: 0}]",
            "participants.b.zone=hill");

        Assert.Equal(shared, summary.Community.SharedKwh);
    }

    [Fact]
    public void Shared_energy_pays_the_charges_for_peers()
    {
        var summary = Play.Through(Street, NoAuction, "tariff.charges=[{name: network, per_kwh: 0.08, peers: 0.03}]");

        Assert.Equal((1.5m * 0.03m) + (3 * 0.08m), summary.Participants["b"].Charges["network"]);
    }

    [Theory]
    [InlineData("share: 2, ", "", "line 8|a has a load but no 'share'|or to nobody")]
    [InlineData("share: ", "share: 0, deposit: ", "line 8|Every share is zero|above zero")]
    [InlineData("share: 2", "share: -2", "line 8|share")]
    [InlineData("key: static", "key: statik", "line 5|static")]
    public void Bad_shares_and_keys_get_the_line_and_the_remedy(string good, string bad, string words)
    {
        var refusal = Assert.Throws<BadInputException>(() => Play.Load(Street.Replace(good, bad)));

        Assert.All(words.Split('|'), word => Assert.Contains(word, $"line {refusal.Line}: {refusal.Message}"));
    }

    [Fact]
    public void With_no_auction_an_emergency_in_an_island_calls_on_reserves()
    {
        var summary = Play.Through(
            """
            duration: 1h
            sharing: {key: dynamic}
            participants:
              - {name: store, devices: [{type: battery, kwh: 40, kw: 5, soc: 1, emergency: true}]}
              - {name: clinic, tier: 1, devices: [{type: load, kw: 2}]}
            events: [{type: outage}, {type: emergency, participant: clinic}]
            """,
            NoAuction);

        var clinic = summary.Participants["clinic"];
        Assert.Equal((0, 2, 0, 0.60m), (clinic.UnservedKwh, clinic.BoughtKwh, clinic.SharedInKwh, clinic.Bill));
    }

    [Fact]
    public void Price_in_cents_is_warned_of() => Assert.Contains(
        Play.Load(Street, "sharing.price=19").Warnings, warning => warning.Contains("nobody on its tariff will share"));

    [Fact]
    public void Under_sharing_alone_nobody_pays_more_than_alone_and_both_sides_sum_to_the_same()
    {
        var shared = 0m;
        for (var seed = 0; seed < Seeds; seed++)
        {
            // In an island a member is served where alone it would go without, and pays for that.
            var summary = PlayRandom(
                seed,
                NoAuction,
                "events=[]",
                "tariff.vat=0.2",
                "tariff.charges=[{name: network, per_kwh: 0.08, peers: 0.03}, {name: levy, per_kwh: 0.02}]");

            Assert.All(summary.Participants, member => Assert.True(member.Value.Saving >= 0, $"Seed {seed}: {member}"));
            Assert.Equal(summary.Community.SharedKwh, summary.Participants.Values.Sum(member => member.SharedOutKwh));
            shared += summary.Community.SharedKwh;
        }

        Assert.True(shared > Seeds);
    }

    [Fact]
    public void Behind_an_auction_and_through_faults_sharing_raises_no_bill()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var without = Play.Start(ScenarioSource.FromText(new RandomGrid(seed).Write(), "").Load()).Finish();
            var summary = PlayRandom(seed);

            Assert.Equal(without.Community.Fees, summary.Community.Fees);
            Assert.All(
                summary.Participants,
                member => Assert.True(member.Value.Bill <= without.Participants[member.Key].Bill, $"Seed {seed}"));
        }
    }

    private static Summary PlayRandom(int seed, params string[] assignments)
    {
        var sharing = $"sharing={{key: {s_keys[seed % 3]}, scope: {(seed % 2 == 0 ? "zone" : "market")}}}";
        var scenario = ScenarioSource.FromText(new RandomGrid(seed).Write(), "").With([sharing, .. assignments]).Load();
        return Play.Watching(scenario, record =>
        {
            foreach (var (i, allotment) in record.Sheet.Shared.Index())
            {
                Assert.Equal(allotment.Energy, Energy.UpTo(allotment.Energy, record.Sheet.Readings[i].Net));
                Assert.Equal(allotment.Energy, Energy.UpTo(allotment.Energy, record.Sheet.Residuals[i].Grid));
            }
        });
    }
}
