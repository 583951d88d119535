using System.CommandLine;
using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class InspectCommand
{
    private static readonly (string Key, string Value, string Description)[] s_settings =
    [
        ("timezone", "ZONE", "The zone of times without an offset, such as Europe/Berlin or +10:00."),
        ("unit", "UNIT", "The unit, where the file has none: kWh, Wh, kW, W, EUR/MWh, ct/kWh and others."),
        ("meter", "NAME", "Which of several meters, zones or participants to read; 'all' adds them up."),
        ("dates", "day-first|month-first", "How to read 01/02/2026."),
        ("stamps", "start|end", "Which end of its interval a time marks."),
        ("decimal", "point|comma", "The decimal mark, where 1,234 could be either."),
        ("values", "interval|counter", "Whether values are each interval's energy or a running total."),
        ("positive", "import|export", "What a positive value is in a signed column."),
        ("repair", "dead|spikes|all", "Treat dead stretches or spikes as gaps."),
    ];

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A CSV, Excel, XML, JSON or weather file, or a zip." };
        var settings = Array.ConvertAll(s_settings, setting =>
            new Option<string>($"--{setting.Key}") { HelpName = setting.Value, Description = setting.Description });
        var columns = new Option<string[]>("--columns", "--column")
        {
            HelpName = "ROLE=HEADING",
            Description = "What a column holds, as in --columns export=Surplus. Repeatable.",
        };
        var json = Output.JsonOption();
        var command = new Command(
            "inspect",
            "Say what a meter, price or weather file holds.\n"
                + "Example: exchange inspect usage.csv --timezone Europe/Berlin");
        command.Add(file);
        Array.ForEach([.. settings, columns, json], (Option option) => command.Add(option));
        command.SetAction(request =>
        {
            var options = settings.Aggregate(new ReadOptions(), (options, setting) =>
                request.GetValue(setting) is { } value ? options.With(setting.Name[2..], value) : options);
            options = (request.GetValue(columns) ?? []).Aggregate(options, Map);
            var summary = new FileSummary(DataFile.Read(request.GetRequiredValue(file), options));
            if (request.GetValue(json))
            {
                Output.WriteJson(summary);
            }
            else
            {
                Print(summary);
            }

            foreach (var warning in summary.Warnings)
            {
                Output.Warn(warning);
            }
        });
        return command;
    }

    private static ReadOptions Map(ReadOptions options, string mapping) =>
        mapping.Split('=', 2) is [var role, var heading]
        ? options.With($"columns.{role}", heading)
        : throw new BadInputException(
            $"'{mapping}' maps no column.", "Write ROLE=HEADING, as in import=Usage.", "--columns");

    private static void Print(FileSummary file)
    {
        static void Line(string name, object? value, string unit = "")
        {
            if (value is not null)
            {
                Console.WriteLine($"{name,-18}{value:#,0.######} {unit}".TrimEnd());
            }
        }

        var channels = string.Join(", ", file.Channels.Select(ChannelExtensions.Name));
        Line("Kind", $"{file.Kind.ToString().ToLowerInvariant()} ({channels})");
        Line("Format", file.Format + (file.TypicalYear ? ", a typical year" : ""));
        Line("Location", file.Location is { } place ? $"latitude {place.Latitude}, longitude {place.Longitude}" : null);
        Line("Intervals", $"{file.Intervals:N0} of {file.IntervalMinutes:0.##} min, {file.Gaps:N0} missing");
        Line("First", file.First);
        Line("Last", file.Last);
        Line("Import", file.ImportKwh, "kWh");
        Line("Export", file.ExportKwh, "kWh");
        Line("Load", file.LoadKwh, "kWh");
        Line("Generation", file.GenerationKwh, "kWh");
        Line("Mean price", file.MeanPrice, "per kWh");
        Line("Lowest price", file.MinPrice, "per kWh");
        Line("Highest price", file.MaxPrice, "per kWh");
        Line("Irradiation", file.Irradiation, "kWh/m²");
        Line("Mean temperature", file.MeanTemperature, "°C");
        Line("Mean wind", file.MeanWind, "m/s");
        Line("Mean value", file.MeanValue);
    }
}
