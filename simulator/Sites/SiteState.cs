using System.Text.Json.Serialization;

namespace Exchange.Simulator.Sites;

/// <summary>All that a site carries from one slot to the next, as plain data that passes through JSON.</summary>
/// <param name="Version">The layout of the numbers.</param>
/// <param name="Remainders">The fractions of a watt-hour that its meters have yet to count.</param>
/// <param name="History">What its forecast remembers.</param>
/// <param name="Devices">Its devices.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record SiteState(int Version, double[] Remainders, double[] History, DeviceState[] Devices)
{
    public const int CurrentVersion = 1;

    /// <summary>Null unless a device weighs a capacity charge.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal MonthPeak? Peak { get; init; }
}

/// <summary>One device's part of a <see cref="SiteState"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record DeviceState(string Name, bool Failed, double[] Values);
