using System.CommandLine;
using Exchange.Simulator.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A CSV, Excel, XML, JSON or weather file, or a zip." };
        var reading = new DataFileOptions();
        var json = Output.JsonOption();
        var command = new Command(
            "inspect",
            "Say what a meter, price or weather file holds.\n"
                + "Example: exchange inspect usage.csv --timezone Europe/Berlin");
        command.Add(file);
        reading.AddTo(command);
        command.Add(json);
        command.SetAction(request =>
        {
            var summary = new FileSummary(DataFile.Read(request.GetRequiredValue(file), reading.Read(request)));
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
