using System.Text;
using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Tests.Support;
using NodaTime;

namespace Exchange.Tests.Simulator.Files;

/// <summary>Damaged files either read or are refused with a message. Nothing else may come of them.</summary>
public sealed class MutationTests
{
    private static readonly string[] s_splices =
    [
        "", "\"", ",", ";", "\n", "-", ":", "/", "0", "9", "24", "25", "99999999999999999999", "1e308", "NaN", "<", "é",
        " ",
        "0001", "2200", "1900", "Z", "+14:00",
    ];

    public static TheoryData<string> Formats { get; } = [.. Samples.ByFormat.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Damaged_file_of_a_named_format_never_crashes(string format) =>
        Survives(Encoding.UTF8.GetBytes(Samples.ByFormat[format]), 100);

    [Fact]
    public void Damaged_table_never_crashes() =>
        Assert.All(LayoutTests.Downloads, text => Survives(Encoding.UTF8.GetBytes(text.Data), 40));

    [Fact]
    public void Damaged_download_never_crashes() =>
        Assert.All(PublisherTests.Meters, row => Survives(Encoding.UTF8.GetBytes(row.Data.Item3), 25));

    [Fact]
    public void Damaged_archive_never_crashes()
    {
        Survives(Samples.Zip(("a.csv", Reads.Hourly("kwh", 1, 2)), ("b.csv", Reads.Hourly("kwh", 1, 2, 3))), 200);
        Survives(Samples.Gzip(Reads.Hourly("kwh", 1, 2)), 100);
    }

    [Fact]
    public void Damaged_workbook_never_crashes() =>
        Survives(Samples.Workbook(["time", "kwh"], ["@45364", "1"], ["@45365", "2"]), 100);

    private static void Survives(byte[] original, int seeds)
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("data");
        for (var seed = 0; seed < seeds; seed++)
        {
            var bytes = Mutate(original, new Random(seed));
            File.WriteAllBytes(path, bytes);
            var options = Reads.Options(seed % 2 == 0 ? "" : "timezone=Europe/Berlin repair=all");
            var errors = new[]
            {
                Record.Exception(() => Use(DataFile.Read(path, options))),
                Record.Exception(() => Use(path)),
            };
            var crash = Array.Find(errors, error => error is not (null or BadInputException));
            Assert.True(crash is null, $"Seed {seed}: {crash}\n{Encoding.UTF8.GetString(bytes)}");
        }
    }

    private static void Use(string path) =>
        _ = Table.Open(path, "kwh").Rows.Select(row => row.OptionalNumber("kwh")).ToList();

    private static void Use(DataFile file)
    {
        _ = System.Text.Json.JsonSerializer.Serialize(new FileSummary(file));
        Assert.All(file.MeanOn(new TimeGrid(file.Start, Duration.FromMinutes(5), 6)), mean =>
            Assert.True(double.IsFinite(mean)));
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(bytes.Count + 1);
            var length = Math.Min(bytes.Count - at, random.Next(4) == 0 ? random.Next(80) : random.Next(3));
            var removed = bytes.GetRange(at, length);
            bytes.RemoveRange(at, length);
            bytes.InsertRange(at, random.Next(5) switch
            {
                0 => [.. removed, .. removed],
                1 => [(byte)random.Next(256)],
                _ => Encoding.UTF8.GetBytes(s_splices[random.Next(s_splices.Length)]),
            });
        }

        return [.. bytes];
    }
}
