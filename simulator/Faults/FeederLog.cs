using Exchange.Rules;

namespace Exchange.Simulator.Faults;

/// <summary>What a feeder has been through, by bus, as plain data that can be stored.</summary>
/// <param name="Sags">Voltages with their sign turned, so that the worst is the largest here too.</param>
/// <param name="Swells">Voltages.</param>
/// <param name="Loadings">The loading of the line to each bus.</param>
internal sealed record FeederLog(FeederLog.Strain[] Sags, FeederLog.Strain[] Swells, FeederLog.Strain[] Loadings)
{
    public double LossKilowattHours { get; set; }

    public int SlotsInViolation { get; set; }

    public static FeederLog Empty(int buses) => new(new Strain[buses], new Strain[buses], new Strain[buses]);

    /// <summary>A quantity's largest value, how many slots it was over its limit, and the first of those.</summary>
    internal record struct Strain(double? Worst, int Slots, Slot First)
    {
        public readonly double Size() => Math.Round(Math.Abs(Worst ?? 0), 6);

        /// <returns>1 if the value is over the limit, else 0.</returns>
        public int Note(double value, double limit, Slot slot)
        {
            Worst = Math.Max(Worst ?? value, value);
            if (value <= limit)
            {
                return 0;
            }

            First = Slots++ == 0 ? slot : First;
            return 1;
        }
    }
}
