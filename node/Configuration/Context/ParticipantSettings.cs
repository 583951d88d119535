namespace Exchange.Simulator.Scenarios;

/// <summary>One participant as the scenario describes it. What the registry holds is in the market's setup.</summary>
/// <param name="Number">Its place in the registry.</param>
/// <param name="Name">Its own name, such as <c>home-7</c>.</param>
/// <param name="Zone">The number of its zone.</param>
/// <param name="Settings">Its entry in the scenario, which copies share.</param>
public sealed record ParticipantSettings(int Number, string Name, int Zone, Settings Settings)
{
    /// <summary>The number of its tariff.</summary>
    public int Tariff { get; init; }

    /// <summary>What its meter file says that it takes, in kW. Its devices come on top.</summary>
    public Series? MeterLoad { get; init; }

    /// <summary>What its meter file says that it gives, in kW.</summary>
    public Series? MeterGeneration { get; init; }

    /// <summary>In a generated community, multiplies all its fixed load, metered or modelled.</summary>
    public Series? LoadFactor { get; init; }

    /// <summary>In a generated community, multiplies all its uncontrolled generation, metered or modelled.</summary>
    public Series? GenerationFactor { get; init; }

    /// <summary>In a generated community, whether it cannot trade at all.</summary>
    public bool IsBarred { get; init; }

    /// <summary>The value of one of <c>Sections.OfParticipant</c>.</summary>
    public T Get<T>(Key<T> key) => Settings.Get(key);
}
