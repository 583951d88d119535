using System.Buffers.Binary;
using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Tests.Simulator.Files;

public sealed class ArchiveTests
{
    private static readonly string s_meter = Reads.Hourly("kwh", 1, 2);

    [Fact]
    public void Packed_file_reads_like_the_file()
    {
        var zip = Samples.Zip(("in/a.csv", s_meter), ("__MACOSX/in/._a.csv", "\0"), ("terms.pdf", "%PDF"));

        Assert.Equal(3, ImportOf(zip));
        Assert.Equal(3, ImportOf(Samples.Gzip(s_meter)));
    }

    [Fact]
    public void Parts_of_one_meter_are_joined_and_its_gas_is_left_out()
    {
        var gas = Reads.Hourly("usage (therms)", 5, 5);
        var later = Reads.Hourly("kwh", null, 2, 4);

        var file = Reads.File(Samples.Zip(("a.csv", s_meter), ("b.csv", later), ("g.csv", gas)));

        Assert.Equal(7, new FileSummary(file).ImportKwh);
        Assert.Contains(file.Warnings, warning => warning.Contains("g.csv"));
    }

    [Fact]
    public void Different_meters_are_not_joined() => Assert.Contains(
        "several meters", Refusal(Samples.Zip(("a.csv", s_meter), ("b.csv", Reads.Hourly("kwh", 5, 6)))));

    [Fact]
    public void Sheets_that_continue_the_longest_are_joined_and_others_are_named()
    {
        var book = Samples.Workbook(new Dictionary<string, string[][]>
        {
            ["cover"] = [["Customer", "Anna"], ["Street", "High"], ["Town", "Low"]],
            ["march"] = [["time", "kwh"], ["@45380", "1"], ["@45381", "1"], ["@45382", "1"]],
            ["april"] = [["time", "kwh"], ["@45383", "2"], ["@45384", "2"]],
            ["garage"] = [["time", "kwh"], ["@45380", "5"], ["@45381", "5"]],
        });

        var file = new FileSummary(Reads.File(book));

        Assert.Equal(7, file.ImportKwh);
        Assert.StartsWith("Sheets read: 'march', 'april'. Left out: 'garage'.", file.Warnings[0]);
        Assert.Equal(10, new FileSummary(Reads.File(book, "meter=garage")).ImportKwh);
    }

    [Fact]
    public void Download_that_broke_off_is_refused()
    {
        var text = Reads.Hourly("kwh", Enumerable.Range(0, 2000).Select(hour => (double?)(hour % 7)));

        Assert.Contains("damaged", Refusal(Samples.Gzip(text)[..^500]));
        Assert.Contains("damaged", Refusal(Samples.Zip(("a.csv", text))[..^500]));
    }

    [Fact]
    public void Archive_that_claims_too_much_is_refused_unread()
    {
        var zip = Samples.Zip(("a.csv", s_meter));
        var directory = zip.AsSpan().IndexOf("PK\x01\x02"u8);
        BinaryPrimitives.WriteInt32LittleEndian(zip.AsSpan(directory + 24), (int)FileLimits.HeldBytes + 1);

        Assert.Contains("limit", Refusal(zip));
    }

    private static decimal? ImportOf(byte[] bytes) => new FileSummary(Reads.File(bytes)).ImportKwh;

    private static string Refusal(byte[] bytes) => Assert.Throws<BadInputException>(() => Reads.File(bytes)).Cause;
}
