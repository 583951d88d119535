using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Results;

/// <summary>The scenario's <c>carbon</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Carbon
{
    public static Key<Series> Intensity { get; } = Key.Default(
        "carbon", Kind.Series(Quantity.Plain, 0, 5), 0.4, "What a kWh from the grid emits, in kg of CO2.");
}
