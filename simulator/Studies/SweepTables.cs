using System.Globalization;
using Exchange.Simulator.Files;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Terminal;
using Spectre.Console;

namespace Exchange.Simulator.Studies;

/// <summary>A sweep's result for the terminal and as CSV.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SweepTables
{
    private static readonly string[] s_usual = ["saving", "bill", "traded_kwh", "self_sufficiency"];

    /// <summary>Prints the named outcomes, or the usual ones if none is named.</summary>
    public static void Print(SweepResult result, IReadOnlyList<string> names, IAnsiConsole console)
    {
        var outcomes = (names.Count > 0 ? names : s_usual)
            .Select(name => Outcome.All.First(outcome => outcome.Name == name)).ToList();
        var table = new Spectre.Console.Table().Border(TableBorder.Simple);
        foreach (var key in result.Keys)
        {
            table.AddColumn(new TableColumn(Output.Cell(key)));
        }

        foreach (var outcome in outcomes)
        {
            var unit = outcome.Unit switch
            {
                "money" => result.Currency,
                "share" => "%",
                "ratio" or "count" => "",
                var other => other,
            };
            table.AddColumn(new TableColumn(Output.Cell($"{outcome.Label}\n{unit}")).RightAligned());
        }

        foreach (var variant in result.Variants)
        {
            var figures = outcomes.Select(outcome => Show(variant.Outcomes[outcome.Name], outcome.Unit));
            table.AddRow(variant.Settings.Values.Concat(figures).Select(text => Output.Cell(text)));
        }

        var seeds = result.Runs == 1
            ? "one seed"
            : $"means of {result.Runs:N0} seeds, ± their {result.Confidence:P0} confidence intervals";
        console.Write(Output.Cell($"{result.Name}: {seeds}.\n", new Style(decoration: Decoration.Bold)));
        console.Write(table);
        var isFixed = result.Variants.All(
            variant => variant.Outcomes.Values.All(estimate => estimate?.Deviation is null or 0));
        if (result.Runs > 1 && isFixed)
        {
            console.WriteLine("Nothing here depends on the seed, so --runs 1 gives the same.");
        }
    }

    /// <summary>A row for each variant: every outcome's mean and the ends of its interval.</summary>
    public static void WriteMeans(SweepResult result, TextWriter writer)
    {
        var figures = Outcome.All.SelectMany(
            outcome => new[] { outcome.Name, $"{outcome.Name}_low", $"{outcome.Name}_high" });
        using var csv = new CsvWriter(writer, [.. result.Keys, "runs", .. figures]);
        foreach (var variant in result.Variants)
        {
            WriteSettings(csv, variant).Number(result.Runs);
            foreach (var estimate in variant.Outcomes.Values)
            {
                csv.Number(estimate?.Mean).Number(estimate?.Low).Number(estimate?.High);
            }

            csv.EndRow();
        }
    }

    /// <summary>A row for each run.</summary>
    public static void WriteRuns(SweepResult result, TextWriter writer)
    {
        using var csv = new CsvWriter(
            writer, [.. result.Keys, "run_seed", .. Outcome.All.Select(outcome => outcome.Name)]);
        foreach (var variant in result.Variants)
        {
            foreach (var run in variant.Runs)
            {
                WriteSettings(csv, variant).Number(run.Seed);
                foreach (var figure in run.Figures)
                {
                    csv.Number(figure);
                }

                csv.EndRow();
            }
        }
    }

    private static CsvWriter WriteSettings(CsvWriter csv, SweepVariant variant)
    {
        foreach (var value in variant.Settings.Values)
        {
            _ = BasicKind.TryExact(value, out var number) ? csv.Number(number) : csv.Text(value);
        }

        return csv;
    }

    private static string Show(Estimate? estimate, string unit)
    {
        string Figure(decimal value) => (unit == "share" ? value * 100 : value)
            .ToString(unit switch { "money" => "N2", "ratio" => "N3", _ => "N1" }, CultureInfo.InvariantCulture);
        return estimate switch
        {
            null => "–",
            { High: { } high, Deviation: > 0 } => $"{Figure(estimate.Mean)} ± {Figure(high - estimate.Mean)}",
            _ => Figure(estimate.Mean),
        };
    }
}
