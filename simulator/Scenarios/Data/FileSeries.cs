using System.Numerics;
using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>Puts data files on a scenario's calendar.</summary>
internal static class FileSeries
{
    public static Series Read(Setting setting, Quantity quantity, double min, double max)
    {
        var context = setting.Context;
        var file = FileKeys.Reference.Read(setting).Read(quantity switch
        {
            Quantity.Plain => DataKind.Series,
            Quantity.Load or Quantity.Generation => DataKind.Meter,
            Quantity.Price => DataKind.Price,
            _ => DataKind.Weather,
        });
        var channel = ChannelOf(file, quantity);
        var grid = GridFor(file, context.Calendar);
        var values = context.Files.Once((file, grid, channel), () => file.MeanOn(grid, channel));
        return Checked(setting, file, grid, values, min, max);
    }

    /// <summary>A meter's load and generation in kW, each a whole number of watt-hours in every interval.</summary>
    public static (Series Load, Series Generation) ReadMeter(Setting setting, DataFile file)
    {
        var grid = GridFor(file, setting.Context.Calendar);
        var sides = setting.Context.Files.Once((file, grid), () =>
        {
            var (load, generation) = file.MeterOn(grid);
            var hours = grid.Step.TotalHours;
            return Array.ConvertAll(
                [load, generation], side => Array.ConvertAll(side, energy => energy.WattHours / 1000.0 / hours));
        });
        Series Side(double[] values) =>
            Checked(setting, file, grid, values, -ScenarioLimits.Kilowatts, ScenarioLimits.Kilowatts);
        return (Side(sides[0]), Side(sides[1]));
    }

    private static Channel ChannelOf(DataFile file, Quantity quantity)
    {
        // A file with one column of energy is taken for whichever side the device is on.
        var only = file.Channels.Count() == 1 ? file.Channels.First() : (Channel?)null;
        return quantity switch
        {
            Quantity.Load => only ?? (file.Has(Channel.Load) ? Channel.Load : Channel.Import),
            Quantity.Generation => only ?? (file.Has(Channel.Generation) ? Channel.Generation : Channel.Export),
            Quantity.Price => Channel.Price,
            Quantity.Temperature => Channel.Temperature,
            Quantity.Irradiance => Channel.Ghi,
            Quantity.Wind => Channel.Wind,
            _ => only ?? Channel.Value,
        };
    }

    /// <summary>The coarsest grid that loses nothing that the run could see.</summary>
    private static TimeGrid GridFor(DataFile file, Calendar calendar)
    {
        var interval = Math.Max(1, (long)file.Interval.TotalSeconds);
        long seconds = calendar.SlotSeconds;
        if (interval < seconds)
        {
            seconds = Math.Max(calendar.StepSeconds, Divisor(interval, seconds));
        }
        else
        {
            // Slots of a few seconds need no value each. At most a minute: a file may be finer in places.
            seconds = Math.Max(seconds, Divisor(interval, 60, calendar.SecondOf(file.Start), calendar.Seconds));
        }

        seconds = calendar.Seconds / seconds > ScenarioLimits.Slots ? calendar.SlotSeconds : seconds;
        return new TimeGrid(calendar.Start, Duration.FromSeconds(seconds), (int)(calendar.Seconds / seconds));
    }

    private static long Divisor(params long[] numbers) =>
        (long)numbers.Aggregate(
            BigInteger.Zero, (divisor, number) => BigInteger.GreatestCommonDivisor(divisor, number));

    private static Series Checked(
        Setting setting, DataFile file, TimeGrid grid, double[] values, double min, double max)
    {
        var wrong = Array.FindIndex(values, value => !(value >= min && value <= max));
        return wrong < 0
            ? Series.Sampled(setting.Context.Calendar, 0, (int)grid.Step.TotalSeconds, values)
            : throw setting.Error(
                $"{file.Path} gives {BasicKind.Show(values[wrong])} at {grid.Start + (grid.Step * wrong)}, "
                + $"outside {BasicKind.Show(min)} to {BasicKind.Show(max)}.",
                "Check its 'unit', or have spikes replaced with 'repair'.");
    }
}
