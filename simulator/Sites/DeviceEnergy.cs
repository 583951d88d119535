namespace Exchange.Simulator.Sites;

/// <summary>What a site's devices did over a span, in watt-hours.</summary>
internal struct DeviceEnergy
{
    public double Load;
    public double Generation;
    public double Stored;

    /// <summary>The part of the load that the site scheduled itself.</summary>
    public double Scheduled;

    /// <summary>The part of the generation that the site scheduled itself.</summary>
    public double Dispatched;

    /// <summary>The part of the generation that gives way to a negative price.</summary>
    public double Yielding;

    /// <summary>What did give way.</summary>
    public double Spilled;

    public readonly double Net => Load - Generation + Stored + Spilled;
}
