namespace Exchange.Simulator.Scenarios;

/// <summary>
/// How large a scenario may be. Each is far above real use, and is checked before the work it bounds.
/// </summary>
public static class ScenarioLimits
{
    public const int FileBytes = 4 << 20;

    public const int Nesting = 32;

    /// <summary>Keys and values, counting an alias as all that it stands for.</summary>
    public const int Values = 1_000_000;

    public const int Participants = 100_000;

    public const int Slots = 50_000_000;

    public const int Years = 100;

    /// <summary>As long as the name of a file can be.</summary>
    public const int NameLength = 255;

    /// <summary>What one slot of an hour can meter.</summary>
    public const double Kilowatts = 2_000_000;
}
