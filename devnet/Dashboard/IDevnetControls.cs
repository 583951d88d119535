namespace Exchange.Devnet.Dashboard;

/// <summary>
/// What the dashboard may ask of a running devnet. A <c>BadInputException</c> or <c>RefusedException</c> is shown to
/// the user as it is worded.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IDevnetControls
{
    /// <summary>Is asked twice a second, so it must not wait for a slot to end.</summary>
    Task<DevnetView> DescribeAsync(CancellationToken cancellation);

    Task PauseAsync(CancellationToken cancellation);

    Task ResumeAsync(CancellationToken cancellation);

    /// <summary>Returns once the slots are settled.</summary>
    Task StepAsync(int slots, CancellationToken cancellation);

    /// <summary>In simulated seconds a second.</summary>
    Task SetSpeedAsync(double speed, CancellationToken cancellation);

    /// <summary>Changes a scenario key, as <c>devnet set</c> does.</summary>
    Task SetAsync(string key, string value, CancellationToken cancellation);

    /// <summary>Takes an event written as in a scenario, as <c>devnet inject</c> does.</summary>
    Task InjectAsync(string yaml, CancellationToken cancellation);
}

/// <param name="Paused">Whether the clock stands still.</param>
/// <param name="Speed">Simulated seconds a second, while it is not paused.</param>
/// <param name="Settled">How many slots are settled.</param>
/// <param name="Nodes">In registry order.</param>
/// <param name="Trouble">Why the devnet cannot go on, if it cannot.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record DevnetView(
    bool Paused, double Speed, int Settled, IReadOnlyList<NodeView> Nodes, string? Trouble = null);

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record NodeView(string Name, string Url, bool Healthy);
