using System.Numerics;
using CsCheck;
using Exchange.Rules;
using Exchange.Simulator.PowerFlow;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.PowerFlow;

public sealed class PowerFlowTests : IDisposable
{
    private const string Buses = "bus,p_kw,q_kvar\ngrid,0,0\nfarm,900,0\nmill,0,0\n";
    private const string Header = "from,to,r_ohm,x_ohm,rating_kva,status\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    // At 1 kV, V × (1 − V) / 0.1 Ω = 0.9 MW gives V = 0.9, so 1,000 kW enter the line and 100 kW are lost.
    [Fact]
    public void One_loaded_line_matches_the_figures_by_hand()
    {
        var solver = new RadialSolver(Read("farm,grid,0.1,0,800\nfarm,mill,1,1\nmill,grid,1,1,,open"));

        solver.Solve();

        var summary = new FlowSummary(solver, band: 0.05);
        Assert.Equal((100, 0.9, "farm"), (summary.LossKw, summary.MinVoltagePu, summary.MinVoltageBus));
        Assert.Equal(new BusFlow("grid", 0.9, 1000, 0, 577.35, 100, 1.25), summary.Buses["farm"]);
        Assert.Contains("Line farm-grid carries 125 % of its rating.", summary.Violations);
    }

    [Theory]
    [InlineData("baran-wu-33", 202.677, 0.913090, "18")]
    [InlineData("baran-wu-69", 224.992, 0.909188, "65")]
    public async Task Published_feeder_gives_its_published_figures(string name, double loss, double voltage, string bus)
    {
        var result = await Tool.RunAsync(
            _scratch.Folder, "powerflow", Checkout.Shared($"data/grids/{name}"), "--kv", "12.66", "--json");

        var flow = result.Json();
        Assert.Equal(loss, (double)flow["loss_kw"]!, 0.001);
        Assert.Equal((voltage, bus), ((double)flow["min_voltage_pu"]!, (string)flow["min_voltage_bus"]!));
    }

    [Fact]
    public void Random_tree_agrees_with_a_solution_in_complex_currents() =>
        Gen.Select(Gen.Int[0, 99], Gen.Double[-60, 60], Gen.Double[0.01, 1]).Array[1, 30].Sample(
            parts =>
            {
                Bus[] buses = [new("0"), .. parts.Select((part, at) => new Bus($"{at + 1}", part.Item2, 20))];
                var parents = parts.Select((part, at) => part.Item1 % (at + 1)).ToArray();
                var lines = parts.Select((part, at) => new FeederLine($"{parents[at]}", $"{at + 1}", part.Item3, 0.4))
                    .ToArray();
                var solver = new RadialSolver(new Feeder(buses, lines, 11));

                solver.Solve();

                Assert.All(Phasors(buses, lines, parents), (voltage, bus) =>
                    Assert.Equal(voltage.Magnitude, solver.Voltage(bus), 1e-8));
                Assert.Equal(buses.Sum(bus => bus.Kilowatts) + solver.LossKilowatts, solver.Flow(0).Kilowatts, 1e-6);
            },
            seed: "0000feeder01",
            iter: 50,
            threads: 1);

    [Fact]
    public void Bus_that_was_saved_as_a_decimal_is_the_same_bus()
    {
        _scratch.Write("buses.csv", "bus,p_kw\n1,0\n2,10");
        _scratch.Write("lines.csv", Header + "1.0,2.0,1,1");
        var solver = new RadialSolver(Feeder.Read(_scratch.Folder, 1));

        solver.Solve();

        Assert.InRange(solver.LossKilowatts, 0.1, 0.11);
    }

    [Fact]
    public void Line_that_is_not_in_service_is_left_out()
    {
        _scratch.Write("buses.csv", "bus,p_kw\n1,0\n2,10");
        _scratch.Write("lines.csv", "from,to,r_ohm,x_ohm,in_service\n1,2,1,1,True\n1,2,9,9,False");
        var solver = new RadialSolver(Feeder.Read(_scratch.Folder, 1));

        solver.Solve();

        Assert.InRange(solver.LossKilowatts, 0.1, 0.11);
    }

    [Fact]
    public void Reactive_load_under_another_heading_is_not_taken_for_none()
    {
        _scratch.Write("buses.csv", "bus,p_kw,load_kvar\n1,0,0\n2,10,5");
        _scratch.Write("lines.csv", Header + "1,2,1,1");

        Assert.Contains("q_kvar", Assert.Throws<BadInputException>(() => Feeder.Read(_scratch.Folder, 1)).Remedy);
    }

    [Fact]
    public void Solving_allocates_nothing()
    {
        var solver = new RadialSolver(Read("grid,farm,0.1,0\nfarm,mill,1,1"));
        double[] loads = [0, 100, -20];
        solver.Solve(loads, loads);

        var before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve(loads, loads);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData(
        "grid,farm,0.1,0\nfarm,mill,1,1\nmill,grid,1,1", "lines.csv, line 4: The feeder is meshed: line mill-grid")]
    [InlineData(
        "grid,farm,0.1,0",
        "buses.csv, line 4: The feeder is disconnected: no line leads from the slack 'grid' to bus 'mill'")]
    [InlineData("grid,farm,0.1,0\nfarm,mil,1,1", "lines.csv, line 3: Line farm-mil ends at bus 'mil'")]
    [InlineData("grid,farm,-0.1,0", "lines.csv, line 2: A resistance")]
    [InlineData("grid,farm,0.3,0\ngrid,mill,1,1", "does not converge: the voltage collapses towards bus 'farm'")]
    public void Unsolvable_feeder_is_refused_with_the_place(string lines, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => new RadialSolver(Read(lines)).Solve()).Message);

    private static Complex[] Phasors(Bus[] buses, FeederLine[] lines, int[] parents)
    {
        var voltages = Array.ConvertAll(buses, _ => Complex.One);
        for (var round = 0; round < 60; round++)
        {
            var currents = buses.Select((bus, at) =>
                Complex.Conjugate(new Complex(bus.Kilowatts, bus.Kilovars) / voltages[at])).ToArray();
            for (var line = lines.Length - 1; line >= 0; line--)
            {
                currents[parents[line]] += currents[line + 1];
            }

            for (var line = 0; line < lines.Length; line++)
            {
                var impedance = new Complex(lines[line].Resistance, lines[line].Reactance) / 121_000;
                voltages[line + 1] = voltages[parents[line]] - (impedance * currents[line + 1]);
            }
        }

        return voltages;
    }

    private Feeder Read(string lines)
    {
        _scratch.Write("buses.csv", Buses);
        _scratch.Write("lines.csv", Header + lines);
        return Feeder.Read(_scratch.Folder, 1);
    }
}
