using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>A device that runs after the others and answers them, and that an island can call on.</summary>
public abstract class Storage(params double[] state) : Device(state)
{
    public sealed override DeviceRole Role => DeviceRole.Storage;

    /// <summary>Whether its owner has opted in to serving emergencies.</summary>
    public virtual bool ServesEmergencies => false;

    public virtual double StoredWattHours => 0;

    public virtual double CapacityWattHours => 0;

    /// <summary>
    /// Offers what it could do on top of <see cref="Device.Rehearsed"/>, once the site has rehearsed the slot.
    /// </summary>
    public virtual void Offer(Planning plan)
    {
    }

    /// <summary>
    /// The least and the most that it can take over a span, of which its state already holds <paramref name="taken"/>.
    /// </summary>
    public abstract (double Least, double Most) Range(in Moment span, double taken);

    /// <summary>Changes what it took in the span just run, and returns what it then took.</summary>
    public abstract double Amend(double taken, double wanted);
}
