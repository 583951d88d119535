using System.Text.Json;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Terminal;

namespace Exchange.Tests.Simulator.Loop;

/// <summary>Plays scenarios against the market in memory. Slots are hours, and the tariff is 0.30 and 0.08.</summary>
internal static class Play
{
    private const string Defaults = "slot: 1h\ntariff: {import: 0.30, export: 0.08}\nmarket: {emergency_cap: 0.50}\n";

    public static Scenario Load(string yaml, params string[] assignments) =>
        ScenarioSource.FromText(Defaults + yaml, "").With(assignments).Load();

    public static Simulation Start(Scenario scenario, params ISlotObserver[] observers) =>
        new(scenario, new LocalMarket(scenario.Market), observers);

    public static Summary Through(string yaml, params string[] assignments) => Start(Load(yaml, assignments)).Finish();

    /// <summary>Plays a scenario, and shows each settled slot.</summary>
    public static Summary Watching(Scenario scenario, Action<SlotRecord> look) =>
        Start(scenario, new Watcher(look)).Finish();

    public static Summary Finish(this Simulation simulation) => simulation.Step(int.MaxValue).Summarise();

    public static Simulation Step(this Simulation simulation, int slots)
    {
        for (var slot = 0; slot < slots && !simulation.IsFinished; slot++)
        {
            var step = simulation.StepAsync(CancellationToken.None).AsTask();
            Assert.True(step.IsCompleted, "The market in memory never waits.");
            step.GetAwaiter().GetResult();
        }

        return simulation;
    }

    public static string Json(this Summary summary) => JsonSerializer.Serialize(summary, Output.JsonStyle);

    private sealed class Watcher(Action<SlotRecord> look) : ISlotObserver
    {
        public void Observe(SlotRecord record) => look(record);
    }
}
