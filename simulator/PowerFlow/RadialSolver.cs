using System.Runtime.CompilerServices;
using Exchange.Rules;

namespace Exchange.Simulator.PowerFlow;

/// <summary>
/// Solves a feeder with constant-power loads by sweeping: flows and losses from the leaves in, voltages from the slack
/// out. These are the branch flow equations of Baran and Wu, exact on a tree. Solving allocates nothing, and the
/// results
/// stand until the next call, so each thread needs its own solver.
/// </summary>
public sealed class RadialSolver
{
    private const int MostSweeps = 500;
    private const double Tolerance = 1e-11;

    private readonly Branch[] _branches;
    private readonly double _slackSquared;

    /// <param name="feeder">The network.</param>
    /// <param name="slackVoltage">The voltage at the slack, per unit.</param>
    public RadialSolver(Feeder feeder, double slackVoltage = 1)
    {
        if (slackVoltage is not (>= 0.5 and <= 1.5))
        {
            throw new BadInputException(
                $"{slackVoltage} is not a slack voltage.", "Give it per unit, from 0.5 to 1.5.");
        }

        // With 1 kVA as the base power, kW and kvar are already per unit.
        var baseOhms = feeder.Kilovolts * feeder.Kilovolts * 1000;
        (Feeder, _slackSquared) = (feeder, slackVoltage * slackVoltage);
        _branches = [.. feeder.Buses.Select((_, bus) => new Branch
        {
            Parent = feeder.ParentOf(bus) ?? bus,
            R = (feeder.LineTo(bus)?.Resistance ?? 0) / baseOhms,
            X = (feeder.LineTo(bus)?.Reactance ?? 0) / baseOhms,
        })];
    }

    public Feeder Feeder { get; }

    public double LossKilowatts { get; private set; }

    public double LossKilovars { get; private set; }

    public int LowestBus { get; private set; }

    public int HighestBus { get; private set; }

    /// <summary>A bus's voltage, per unit.</summary>
    public double Voltage(int bus) => Math.Sqrt(_branches[bus].VoltageSquared);

    /// <summary>What enters the line to a bus at its parent's end; at the slack, what the grid supplies.</summary>
    public (double Kilowatts, double Kilovars) Flow(int bus) => (_branches[bus].P, _branches[bus].Q);

    /// <summary>The loss in the line to a bus, in kW.</summary>
    public double Loss(int bus) => _branches[bus].CurrentSquared * _branches[bus].R;

    public double Amperes(int bus) => Math.Sqrt(_branches[bus].CurrentSquared / 3) / Feeder.Kilovolts;

    /// <summary>
    /// The current in the line to a bus, as a share of its rating at nominal voltage; null without one.
    /// </summary>
    public double? Loading(int bus) => Math.Sqrt(_branches[bus].CurrentSquared) / Feeder.LineTo(bus)?.RatingKva;

    /// <summary>Solves for the buses' own loads.</summary>
    public void Solve() =>
        Solve([.. Feeder.Buses.Select(bus => bus.Kilowatts)], [.. Feeder.Buses.Select(bus => bus.Kilovars)]);

    /// <exception cref="BadInputException">The flow does not converge.</exception>
    public void Solve(ReadOnlySpan<double> kilowatts, ReadOnlySpan<double> kilovars)
    {
        if (!TrySolve(kilowatts, kilovars))
        {
            var bus = Feeder.Buses[LowestBus];
            throw new BadInputException(
                $"The power flow does not converge: the voltage collapses towards bus '{bus.Name}'.",
                $"Check that the feeder runs at {Feeder.Kilovolts} kV, with loads in kW and lines in ohms, or reduce "
                    + "the load.",
                bus.Place?.File,
                bus.Place?.Line);
        }
    }

    /// <summary>
    /// Solves for the whole load of each bus. If it fails, only <see cref="LowestBus"/> means anything.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySolve(ReadOnlySpan<double> kilowatts, ReadOnlySpan<double> kilovars)
    {
        // Always starting flat keeps a result independent of the slot before it.
        foreach (ref var branch in _branches.AsSpan())
        {
            branch.VoltageSquared = _slackSquared;
        }

        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            SumFlows(kilowatts, kilovars);
            var change = DropVoltages();
            if (!(_branches[LowestBus].VoltageSquared > 0) || !double.IsFinite(change))
            {
                return false;
            }

            if (change < Tolerance)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumFlows(ReadOnlySpan<double> kilowatts, ReadOnlySpan<double> kilovars)
    {
        for (var bus = 0; bus < _branches.Length; bus++)
        {
            (_branches[bus].P, _branches[bus].Q) = (kilowatts[bus], kilovars[bus]);
        }

        var order = Feeder.Outwards;
        double active = 0, reactive = 0;
        for (var at = order.Length - 1; at > 0; at--)
        {
            ref var branch = ref _branches[order[at]];
            var current =
                branch.CurrentSquared = ((branch.P * branch.P) + (branch.Q * branch.Q)) / branch.VoltageSquared;
            active += current * branch.R;
            reactive += current * branch.X;
            _branches[branch.Parent].P += branch.P += current * branch.R;
            _branches[branch.Parent].Q += branch.Q += current * branch.X;
        }

        (LossKilowatts, LossKilovars) = (active, reactive);
    }

    /// <summary>Returns how far the squared voltages moved, on average.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double DropVoltages()
    {
        var order = Feeder.Outwards;
        var (change, lowest, highest) = (0.0, order[0], order[0]);
        foreach (var bus in order.AsSpan(1))
        {
            ref var branch = ref _branches[bus];
            var squared = _branches[branch.Parent].VoltageSquared
                - (2 * ((branch.R * branch.P) + (branch.X * branch.Q)))
                + (((branch.R * branch.R) + (branch.X * branch.X)) * branch.CurrentSquared);
            change += Math.Abs(squared - branch.VoltageSquared);
            branch.VoltageSquared = squared;
            lowest = squared < _branches[lowest].VoltageSquared ? bus : lowest;
            highest = squared > _branches[highest].VoltageSquared ? bus : highest;
        }

        (LowestBus, HighestBus) = (lowest, highest);
        return change / order.Length;
    }

    /// <summary>A bus and the line that feeds it, per unit.</summary>
    private struct Branch
    {
        public int Parent;
        public double R;
        public double X;
        public double P;
        public double Q;
        public double CurrentSquared;
        public double VoltageSquared;
    }
}
