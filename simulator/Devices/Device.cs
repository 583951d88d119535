using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>What a device is to its site.</summary>
public enum DeviceRole
{
    /// <summary>Weather or people decide what it takes, so the node knows it only by forecast.</summary>
    Load,

    /// <summary>The same for what it makes. It can be curtailed.</summary>
    Generator,

    /// <summary>It runs when the site says, so the node knows it exactly.</summary>
    Scheduled,

    /// <summary>It answers the other devices. See <see cref="Devices.Storage"/>.</summary>
    Storage,
}

/// <summary>
/// Anything behind a meter. Energy is in watt-hours, and consumption is positive.
/// A device keeps all that changes in <see cref="State"/>; the site can then rehearse a slot, shed part of one,
/// and save and restore the device, with no more code.
/// </summary>
public abstract partial class Device
{
    private double[] _state;
    private double[] _spare;

    /// <param name="state">The numbers that change as it runs, with their first values.</param>
    protected Device(params double[] state)
    {
        _state = state;
        _spare = [.. state];
    }

    public string Name { get; internal set; } = "";

    public abstract DeviceRole Role { get; }

    /// <summary>Its charge from 0 to 1, or its temperature; null if it has neither.</summary>
    public virtual double? Level => null;

    /// <summary>The most power that it draws as a load.</summary>
    public virtual double PeakKw => 0;

    /// <summary>Whether it ever offers flexibility, so that what the site wins can change what it does.</summary>
    public virtual bool IsFlexible => false;

    /// <summary>Whether it reads <see cref="Planning.Horizon"/>, which is only kept up for those who do.</summary>
    public virtual bool LooksAhead => false;

    /// <summary>What it has taken so far in this slot.</summary>
    public double WattHours { get; internal set; }

    public bool Failed { get; internal set; }

    /// <summary>
    /// The sum of its flexible blocks that are in use in this slot. It must follow this in <see cref="Run"/>.
    /// </summary>
    public double Shift { get; internal set; }

    /// <summary>What it took in the span last rehearsed.</summary>
    protected internal double Rehearsed { get; internal set; }

    /// <summary>The heat that it wanted in the span last rehearsed; negative if it gave heat.</summary>
    internal double RehearsedHeat { get; set; }

    /// <summary>
    /// Whether <see cref="Expect"/> cannot tell when it will run, since that depends on its state or on prices.
    /// </summary>
    protected internal virtual bool EludesForecast => Role == DeviceRole.Scheduled;

    /// <summary>Whether it is turned down rather than export at a negative price.</summary>
    protected internal virtual bool AvoidsNegativePrices => Role == DeviceRole.Generator;

    protected internal Span<double> State => _state;

    /// <summary>Devices run in rising order of this, so that heat is wanted before it is made.</summary>
    protected internal virtual int RunOrder => DefaultRunOrder;

    /// <summary>
    /// Decides what to do in the coming slot, and offers what depends on the price. It leaves the state alone.
    /// </summary>
    public virtual void Plan(Planning plan)
    {
    }

    /// <summary>Runs for one step, and returns the energy taken.</summary>
    public abstract double Run(ref Moment moment);

    /// <summary>Lets one step pass without power.</summary>
    public virtual void Idle(ref Moment moment)
    {
    }

    /// <summary>Estimates what it will take in a later period, whatever its state is now.</summary>
    public virtual double Expect(ref Moment moment) =>
        _state.Length == 0 && Role != DeviceRole.Scheduled ? Run(ref moment) : 0;

    /// <summary>Whether it could stay off for so long, from now, within its owner's comfort.</summary>
    public virtual bool CanPause(in Moment moment, int seconds) => false;

    /// <summary>
    /// Brings a restored state within bounds, since the settings may have changed since it was saved.
    /// </summary>
    protected internal virtual void Restored()
    {
    }

    /// <summary>The device as it is now, to be looked at after it has run on.</summary>
    internal Device Snapshot()
    {
        var snapshot = (Device)MemberwiseClone();
        snapshot._state = [.. _state];
        return snapshot;
    }

    /// <summary>Keeps a copy of the state, for <see cref="Swap"/> to go back to.</summary>
    internal void Mark()
    {
        for (var i = 0; i < _state.Length; i++)
        {
            _spare[i] = _state[i];
        }
    }

    /// <summary>
    /// Exchanges the state and the copy: after a rehearsal, once to undo it and again to make it real.
    /// </summary>
    internal void Swap()
    {
        for (var i = 0; i < _state.Length; i++)
        {
            (_state[i], _spare[i]) = (_spare[i], _state[i]);
        }
    }

    /// <summary>Moves the state a share of the way towards the copy.</summary>
    internal void Blend(double share)
    {
        for (var i = 0; i < _state.Length; i++)
        {
            _state[i] += (_spare[i] - _state[i]) * share;
        }
    }
}
