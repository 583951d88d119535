using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>The power that a load wants over time.</summary>
internal abstract class Demand
{
    public abstract double PeakKw { get; }

    public static Demand Of(Series kilowatts) => new Given(kilowatts);

    public abstract double Kilowatts(in Moment moment);

    private sealed class Given(Series kilowatts) : Demand
    {
        public override double PeakKw => kilowatts.Max;

        public override double Kilowatts(in Moment moment) => moment.Mean(kilowatts);
    }
}
