using Exchange.Simulator.Devices;

namespace Exchange.Simulator.Sites;

/// <summary>
/// What a device knows as it plans a slot, and where it offers its flexibility. Energy is in watt-hours and prices
/// are per kWh. The blocks that the site then uses add up to the device's <see cref="Device.Shift"/>.
/// </summary>
public sealed class Planning
{
    private const double Negligible = 1e-6;

    private readonly Surroundings _surroundings;
    private readonly FlexBook _book;
    private readonly Horizon? _horizon;

    internal Planning(Surroundings surroundings, FlexBook book, Horizon? horizon) =>
        (_surroundings, _book, _horizon) = (surroundings, book, horizon);

    public Calendar Calendar => _surroundings.Calendar;

    /// <summary>The coming slot as one span.</summary>
    public Moment Slot => _surroundings.SpanOf(0, Calendar.SlotSeconds);

    /// <summary>What a kWh from the supplier costs, with charges and VAT. A bid's limit includes them too.</summary>
    public double Import { get; internal set; }

    /// <summary>The price at which a peer's kWh costs as much. With no charges it is the import price.</summary>
    public double PeerLimit { get; internal set; }

    /// <summary>What a surplus is worth with no peers: the export price, or zero if it would be curtailed.</summary>
    public double Export { get; internal set; }

    /// <summary>Whether the supplier is out of reach as the slot begins.</summary>
    public bool Islanded { get; internal set; }

    /// <summary>For storage: the forecast net of all other devices.</summary>
    public double Net { get; internal set; }

    /// <summary>For a communal battery: what its neighbours expect to lack; negative for a surplus.</summary>
    internal double Neighbours { get; set; }

    /// <summary>The month's peak so far; null unless the tariff has a capacity charge.</summary>
    internal PeakWatch? Peak { get; init; }

    /// <summary>The forecast of this slot and of the 26 hours after it.</summary>
    public Horizon Horizon => _horizon?.Refreshed(this)
        ?? throw new InvalidOperationException("A device that reads the horizon must override LooksAhead.");

    /// <summary>
    /// The device would take so much more at or under a price; with <paramref name="peersOnly"/>, only from peers.
    /// </summary>
    public void Bid(Device device, double wattHours, double limit, bool peersOnly = false)
    {
        if (device.Failed || wattHours < Negligible)
        {
            return;
        }

        if (limit >= Import && !peersOnly && device is not Storage)
        {
            device.Shift += wattHours;
        }
        else
        {
            _book.Add(device, wattHours, limit, taken: false, peersOnly);
        }
    }

    /// <summary>The device would take so much less, or give so much, at or over a price.</summary>
    public void Ask(Device device, double wattHours, double limit, bool peersOnly = false)
    {
        if (!device.Failed && wattHours >= Negligible)
        {
            _book.Add(device, wattHours, limit, taken: true, peersOnly);
        }
    }

    /// <summary>The device would give so much to an emergency.</summary>
    public void Reserve(Device device, double wattHours) =>
        Ask(device, wattHours, double.PositiveInfinity, peersOnly: true);

    /// <summary>
    /// Moves a value a hair towards the middle of the tariff. Where now and later cost the same, a device then uses its
    /// own surplus now and leaves the supplier for later, since peers may yet do better.
    /// </summary>
    public double Nudge(double value) => value + (1e-6 * (((Import + Export) / 2) - value));
}
