using System.CommandLine;
using System.Text.Json;
using Exchange.Rules;
using Exchange.Simulator.Report;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Studies;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class SweepCommand
{
    public static Command Create()
    {
        var vary = new Option<string[]>("--vary")
        {
            Description = "A key and the values to try. Repeat it to try every combination.",
            HelpName = "KEY=A,B",
        };
        var runs = new Option<int>("--runs")
        {
            Description = "How many seeds each combination runs on, counting up from the scenario's.",
            HelpName = "N",
            DefaultValueFactory = _ => 10,
        };
        var show = new Option<string[]>("--show")
        {
            Description = "The figures for the table, such as saving,peak_import_kw. JSON and CSV hold all.",
            HelpName = "NAMES",
        };
        var threads = new Option<int?>("--threads")
        {
            Description = "How many runs go at once. Default: one for each core.",
            HelpName = "N",
        };
        var csv = new Option<bool>("--csv") { Description = "Print CSV, a row for each combination." };
        var command = new Command(
            "sweep",
            "Compare variants of a scenario over several seeds, with confidence intervals.\n"
            + "Example: exchange sweep neighbourhood --vary tariff.export=0,0.05,0.10 --runs 20")
        {
            vary, runs, show, threads, csv,
        };
        var scenario = new ScenarioOptions(command);
        var output = new OutputOptions(command, canTrace: false);
        command.SetAction(async (request, cancellation) =>
        {
            var destination = output.DestinationOf(request);
            var shown = CheckShown(request.GetValue(show) ?? []);
            var width = request.GetValue(threads) ?? Environment.ProcessorCount;
            if (width < 1)
            {
                throw new BadInputException($"Expected 1 or more, but found {width}.", file: threads.Name);
            }

            if (destination.Json && request.GetValue(csv))
            {
                throw new BadInputException("Only one of --json and --csv can be printed.", "--out DIR writes both.");
            }

            var axes = Array.ConvertAll(request.GetValue(vary) ?? [], Axis.Parse);
            var sweep = new Sweep(scenario.SourceOf(request), axes, request.GetValue(runs));
            _ = destination.Folder is null ? null : Directory.CreateDirectory(destination.Folder);
            var work = sweep.RunAsync(width, cancellation);
            await ProgressBar.FollowAsync(work, "Sweeping", sweep.Total, () => sweep.Done);
            Print(await work, destination.Json, request.GetValue(csv), shown);
            Write(await work, destination);
        });
        return command;
    }

    private static List<string> CheckShown(string[] lists)
    {
        var known = Outcome.All.Select(outcome => outcome.Name).ToList();
        var names = lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).ToList();
        return names.Except(known).FirstOrDefault() is { } unknown
            ? throw new BadInputException(
                $"There is no figure '{unknown}'.", Spelling.Suggest(unknown, known), "--show")
            : names;
    }

    private static void Print(SweepResult result, bool json, bool csv, List<string> shown)
    {
        Warnings.Print(result.Warnings);
        if (json)
        {
            Output.WriteJson(result);
        }
        else if (csv)
        {
            using var text = new StringWriter();
            SweepTables.WriteMeans(result, text);
            Console.Out.Write(text.ToString());
        }
        else
        {
            SweepTables.Print(result, shown, Output.Results);
        }
    }

    private static void Write(SweepResult result, Destination destination)
    {
        if (destination.Folder is not { } folder)
        {
            return;
        }

        File.WriteAllText(
            Path.Combine(folder, "summary.json"), JsonSerializer.Serialize(result, Output.JsonStyle) + "\n");
        using var means = new StreamWriter(Path.Combine(folder, "sweep.csv"));
        SweepTables.WriteMeans(result, means);
        using var runs = new StreamWriter(Path.Combine(folder, "runs.csv"));
        SweepTables.WriteRuns(result, runs);
        var report = SweepReport.Of(result).SaveAsReport(folder, destination.Open);
        Console.Error.WriteLine(Output.Printable($"The report is {report}"));
    }
}
