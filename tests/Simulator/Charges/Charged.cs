using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Charges;

/// <summary>Scenarios with charges, in slots of an hour.</summary>
internal static class Charged
{
    /// <summary>A shop that takes 5 kWh, of which a farm can give 2. The shop bids 0.23.</summary>
    public const string Street = """
        duration: 1h
        tariff:
          import: 0.18
          export: 0.08
          vat: 0.20
          charges:
            - {name: network, per_kwh: 0.08, peers: 0.03}
            - {name: levy, per_kwh: 0.02}
        participants:
          - {name: farm, devices: [{type: generator, kw: 2}]}
          - {name: shop, devices: [{type: load, kw: 5}]}

        """;

    /// <summary>One home through June, which takes 3 kWh and gives 2 by turns.</summary>
    public const string Home = """
        start: 2026-06-01T00:00
        duration: 30d
        tariff: {import: 0.30, export: 0.08}
        participants: [{name: home, devices: [{type: load, kw: [3, 0]}, {type: generator, kw: [0, 2]}]}]

        """;

    public static Scenario Load(string yaml, params string[] assignments) =>
        ScenarioSource.FromText(yaml + "slot: 1h\n", "", "town.yaml").With(assignments).Load();

    public static Summary Run(string yaml, params string[] assignments) => Play.Start(Load(yaml, assignments)).Finish();

    public static ParticipantSummary Shop(params string[] assignments) => Run(Street, assignments).Participants["shop"];

    public static ParticipantSummary TheHome(params string[] assignments) =>
        Run(Home, assignments).Participants["home"];
}
