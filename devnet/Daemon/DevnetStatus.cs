namespace Exchange.Devnet.Daemon;

/// <summary>What <c>devnet status --json</c> prints, as does every command that changes a running devnet.</summary>
internal sealed record DevnetStatus
{
    public required string Name { get; init; }

    public required string Rpc { get; init; }

    public required long ChainId { get; init; }

    public required string Exchange { get; init; }

    public required string Token { get; init; }

    public required string Dashboard { get; init; }

    public required int Pid { get; init; }

    /// <summary>Null for a chain that runs by itself.</summary>
    public required int? ChainPid { get; init; }

    public required int SlotsSettled { get; init; }

    /// <summary>Where it would resume if it were killed now.</summary>
    public required int SlotsSaved { get; init; }

    /// <summary>How many the scenario has.</summary>
    public required int Slots { get; init; }

    /// <summary>When the next slot starts, on the scenario's calendar.</summary>
    public required DateTimeOffset Time { get; init; }

    public required bool Paused { get; init; }

    /// <summary>Simulated seconds a second; 0 while it is paused.</summary>
    public required double Speed { get; init; }

    public required bool Finished { get; init; }

    /// <summary>Why it cannot go on.</summary>
    public required string? Trouble { get; init; }

    /// <summary>What the user should know of the command just given.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public required IReadOnlyList<NodeStatus> Nodes { get; init; }
}

/// <summary>One participant's node. It has no process while it is down.</summary>
internal sealed record NodeStatus(string Name, string Address, string Url, int? Pid, bool Healthy);
