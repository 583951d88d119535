using System.Globalization;
using System.Text;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Tests.Simulator.Scenarios;

/// <summary>Small scenarios and meter files for the tests of loading.</summary>
internal static class Sample
{
    public const string Village = """
        slot: 1h
        duration: 4h
        tariff: {import: 0.30, export: 0.08}
        participants:
          - {name: farm, devices: [{type: generator, kw: [1, 2, 5]}]}
          - name: home
            count: 3
            devices:
              - {type: load, kw: 2}
              - {type: load, name: pump, kw: 1}
        """;

    public static Scenario Load(string yaml, params string[] assignments) =>
        ScenarioSource.FromText(yaml, "").With(assignments).Load();

    public static BadInputException Refusal(string yaml, params string[] assignments) =>
        Assert.Throws<BadInputException>(() => Load(yaml, assignments));

    public static double[] Values(this Series series) =>
        [.. Enumerable.Range(0, series.Calendar.Count).Select(slot => series[new Slot(slot)])];

    public static string[] Names(this Scenario scenario) => [.. scenario.Participants.Select(member => member.Name)];

    /// <summary>A meter file with the same load and generation in every interval.</summary>
    public static string Meter(string start, int rows, int minutes = 60, double load = 1, double generation = 0)
    {
        var first = DateTime.Parse(start, CultureInfo.InvariantCulture);
        var text = new StringBuilder("timestamp,load_kwh,generation_kwh\n");
        for (var row = 0; row < rows; row++)
        {
            text.Append(CultureInfo.InvariantCulture, $"{first.AddMinutes(row * minutes):s}Z,{load},{generation}\n");
        }

        return text.ToString();
    }
}
