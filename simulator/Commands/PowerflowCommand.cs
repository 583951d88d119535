using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Exchange.Rules;
using Exchange.Simulator.PowerFlow;
using Exchange.Wallet.Terminal;
using Spectre.Console;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class PowerflowCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("FOLDER")
        {
            Description =
                "Holds buses.csv (bus,p_kw,q_kvar) and lines.csv (from,to,r_ohm,x_ohm and, if known, rating_kva).",
        };
        var kilovolts = new Option<double>("--kv")
        {
            Description = "The nominal voltage, line to line.",
            Required = true,
            CustomParser = ReadNumber,
        };
        var slack = new Option<string>("--slack")
        {
            HelpName = "BUS",
            Description = "The bus at the grid; by default the first.",
        };
        var voltage = new Option<double>("--slack-voltage")
        {
            HelpName = "PU",
            Description = "Its voltage.",
            DefaultValueFactory = _ => 1,
            CustomParser = ReadNumber,
        };
        var band = new Option<double>("--band")
        {
            HelpName = "PU",
            Description = "How far a voltage may be from nominal.",
            DefaultValueFactory = _ => 0.1,
            CustomParser = ReadNumber,
        };
        var json = Output.JsonOption();
        var command = new Command(
            "powerflow",
            "Solve a radial feeder: voltages, loading and losses.\nExample: exchange powerflow feeder --kv 12.66")
        {
            folder, kilovolts, slack, voltage, band, json,
        };
        command.SetAction(request =>
        {
            if (request.GetValue(band) is not (> 0 and < 1))
            {
                throw new BadInputException("The band must lie between 0 and 1.", "Write 0.05 for 5 %.", "--band");
            }

            var feeder =
                Feeder.Read(request.GetRequiredValue(folder), request.GetValue(kilovolts), request.GetValue(slack));
            var solver = new RadialSolver(feeder, request.GetValue(voltage));
            solver.Solve();
            var summary = new FlowSummary(solver, request.GetValue(band));
            if (request.GetValue(json))
            {
                Output.WriteJson(summary);
            }
            else
            {
                Print(summary);
            }
        });
        return command;
    }

    /// <summary>The usual parser takes 12,66 for 1266.</summary>
    private static double ReadNumber(ArgumentResult argument)
    {
        var text = argument.Tokens[0].Value;
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            argument.AddError($"'{text}' is not a number. Write decimals with a point, and no unit.");
        }

        return number;
    }

    private static void Print(FlowSummary summary)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumns("Bus", "Fed from");
        foreach (var heading in new[] { "Voltage pu", "Flow kW", "Flow kvar", "Current A", "Loss kW", "Loading %" })
        {
            table.AddColumn(heading, column => column.RightAligned());
        }

        foreach (var (name, bus) in summary.Buses)
        {
            string[] cells =
            [
                name, bus.FedFrom ?? "(grid)", $"{bus.VoltagePu:0.0000}", $"{bus.FlowKw:N1}", $"{bus.FlowKvar:N1}",
                bus.FedFrom is null ? "" : $"{bus.CurrentA:N1}", $"{bus.LossKw:N3}", $"{bus.Loading * 100:0.0}",
            ];
            table.AddRow(cells.Select(cell => Output.Cell(cell)));
        }

        Output.Results.Write(table);
        string[] lines =
        [
            $"Load {summary.LoadKw:N1} kW, losses {summary.LossKw:N3} kW and {summary.LossKvar:N3} kvar.",
            $"Lowest voltage {summary.MinVoltagePu:0.000000} pu, at bus {summary.MinVoltageBus}.",
            .. summary.Violations.DefaultIfEmpty("No voltage or rating is violated."),
        ];
        Console.WriteLine(Output.Printable(string.Join('\n', lines)));
    }
}
