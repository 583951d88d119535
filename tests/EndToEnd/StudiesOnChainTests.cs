using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class StudiesOnChainTests
{
    [Theory]
    [InlineData("nested-microgrids", "21h")]
    [InlineData("microgrid-pool", "20h")]
    [InlineData("smart-appliances", "11h")]
    [InlineData("day-ahead", "3h")]
    public async Task A_study_gives_the_same_result_on_the_chain(string example, string duration)
    {
        using var scratch = new Scratch();

        await FaultsOnChainTests.AssertSameAsync(scratch, example, "--set", $"duration={duration}");
    }

    [Fact]
    public async Task Heat_gives_the_same_result_on_the_chain_through_faults()
    {
        using var scratch = new Scratch();
        var yaml = HeatTests.Hotel + HeatTests.Roof + """
            slot: 1h
            tariff: {import: 0.30, export: 0.08}
            events:
              - {type: failure, participant: hotel, device: chp, at: 150m, for: 30m}
              - {type: outage, zone: main, at: 210m, for: 1h}
              - {type: emergency, participant: baths, at: 4h, for: 1h}
              - {type: crash, participant: hotel, at: 5h, for: 1h}
            """;

        await FaultsOnChainTests.AssertSameAsync(
            scratch,
            scratch.Write("heat.yaml", yaml),
            "--set=duration=7h",
            "--set=heat.zones=[{name: plant}, {name: spur, limit_kw: 8, fee: 0.01}]",
            "--set=participants.baths.heat.zone=spur",
            "--set=participants.baths.tier=1");
    }
}
