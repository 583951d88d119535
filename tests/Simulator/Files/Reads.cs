using System.Text;
using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Files;

/// <summary>Reads a file that a test spells out. Settings are written <c>key=value</c>, between spaces.</summary>
internal static class Reads
{
    public static DataFile File(string text, string settings = "") => File(Encoding.UTF8.GetBytes(text), settings);

    public static DataFile File(byte[] bytes, string settings = "")
    {
        using var scratch = new Scratch();
        System.IO.File.WriteAllBytes(scratch.PathOf("data"), bytes);
        return DataFile.Read(scratch.PathOf("data"), Options(settings));
    }

    public static FileSummary Summary(string text, string settings = "") => new(File(text, settings));

    public static BadInputException Refusal(string text, string settings = "") =>
        Assert.Throws<BadInputException>(() => File(text, settings));

    public static ReadOptions Options(string settings) => settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(setting => setting.Split('=', 2))
        .Aggregate(new ReadOptions(), (options, setting) => options.With(setting[0], setting[1]));

    /// <summary>A table with a row an hour from Monday 1 June 2026, UTC. A null leaves its row out.</summary>
    public static string Hourly(string heading, params IEnumerable<double?> values) =>
        $"time,{heading}\n" + string.Concat(values.Select((value, hour) =>
            value is null ? "" : $"{new DateTime(2026, 6, 1).AddHours(hour):s}Z,{value}\n"));

    public static string Repeat(int count, Func<int, string> part) =>
        string.Concat(Enumerable.Range(0, count).Select(part));
}
