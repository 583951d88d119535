using Exchange.Rules;
using Exchange.Simulator.Results;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Faults;

public sealed class FeederTests : IDisposable
{
    private const string Street = """
        duration: 2h
        zones: [{name: town}, {name: end, parent: town}]
        feeder: {kv: 1, power_factor: 1, min_pu: 0.95}
        participants:
          - {name: farm, devices: [{type: generator, kw: 100}]}
          - {name: mill, count: 2, zone: end, bus: [mill], devices: [{type: load, kw: [0, 45]}]}

        """;

    private readonly Scratch _scratch = new();

    public FeederTests()
    {
        _scratch.Write("buses.csv", "bus,p_kw,q_kvar\ngrid,0,0\nmill,0,0\n");
        _scratch.Write("lines.csv", "from,to,r_ohm,x_ohm,rating_kva\ngrid,mill,1,0,80\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Voltage_loss_and_violations_match_a_hand_calculation()
    {
        // 90 kW through 1 Ω at 1 kV: V × (1 − V) = 0.09 gives V = 0.9, a current of 100 kVA and a loss of 10 kW.
        var feeder = Run().Feeder!;

        Assert.Equal(
            (10, 0.9, "mill", 1.25), (feeder.LossKwh, feeder.MinVoltagePu, feeder.MinVoltageBus, feeder.MaxLoading));
        FeederViolation[] expected =
        [
            new("under-voltage", "mill", 1, 0.9, "2026-01-01T01:00:00Z"),
            new("overload", "grid-mill", 1, 1.25, "2026-01-01T01:00:00Z"),
        ];
        Assert.Equal(expected, feeder.Violations);
    }

    [Fact]
    public void Link_limit_can_come_from_the_rating()
    {
        Assert.Equal((90m, 80m), (Run().Community.TradedKwh, Run("feeder.link_limits=true").Community.TradedKwh));
    }

    [Theory]
    [InlineData("participants.mill.bus=mil", "Did you mean 'mill'")]
    [InlineData("feeder=null", "no feeder")]
    [InlineData("feeder.slack=station", "no bus 'station'")]
    [InlineData("feeder.kv=0.4", "towards bus 'mill'. That is in the slot at 2026-01-01T01:00:00Z")]
    public void Wrong_feeder_is_refused_with_the_place(string assignment, string says)
    {
        Assert.Contains(says, Assert.Throws<BadInputException>(() => Run(assignment)).Message);
    }

    private Summary Run(params string[] assignments) =>
        Play.Through(Street, [$"feeder.folder={_scratch.Folder}", .. assignments]);
}
