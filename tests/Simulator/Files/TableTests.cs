using System.Text;
using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Files;

public sealed class TableTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("utf-8", "id,kwh\nCafé,1234.5\n")]
    [InlineData("utf-16", "\uFEFFID\tKWh\r\nCafé\t1234,5\r\n")]
    [InlineData("utf-16BE", "Id|Quantity (kWh)\rCafé|1 234,50\r")]
    [InlineData("latin1", "Book of 1 June\n\n;;\nId ; kWh\n \"Café\" ; 1.234,5 \n;\n")]
    [InlineData("utf-8", "\uFEFF\"kwh\",\"note\",\"id\"\n\"1,234.5\",\"two\nlines\",=\"Café\"")]
    public void Table_reads_the_same_however_it_was_saved(string encoding, string text)
    {
        File.WriteAllBytes(_scratch.PathOf("book"), Encoding.GetEncoding(encoding).GetBytes(text));

        var row = Assert.Single(Table.Open(_scratch.PathOf("book"), "id", "kwh|quantity").Rows);

        Assert.Equal(("Café", 1234.5m), (row.Text("id"), row.Number("kwh|quantity")));
    }

    [Theory]
    [InlineData("1.234", "0.5", "1.234")]
    [InlineData("1.234", "0,5", "1234")]
    [InlineData("1,234", "7", "1.234")]
    [InlineData("-1,234", "1,000,000", "-1234")]
    [InlineData("1.25e-3", "7", "0.00125")]
    public void Other_numbers_settle_an_ambiguous_one(string number, string other, string expected)
    {
        var table = Table.Open(_scratch.Write("book", $"id;kwh\na;{number}\nb;{other}"), "kwh");

        Assert.Equal(decimal.Parse(expected, null), table.Rows.First().Number("kwh"));
    }

    [Fact]
    public void Missing_column_is_named()
    {
        var error =
            Assert.Throws<BadInputException>(() => Table.Open(_scratch.Write("book", "id,kw\na,1"), "id", "kwh"));

        Assert.Contains("no column 'kwh' among 'id', 'kw'", error.Cause);
    }

    [Theory]
    [InlineData("=SUM(A1)")]
    [InlineData("+1")]
    [InlineData("-x")]
    [InlineData("@a, \"b\"")]
    [InlineData("'=already")]
    [InlineData("=\"a\"")]
    public void Name_stays_text_and_reads_back(string name)
    {
        using (var csv = new CsvWriter(_scratch.PathOf("bills"), "name", "bill"))
        {
            csv.Text(name).Number(-1.50m).EndRow();
        }

        var row = Assert.Single(Table.Open(_scratch.PathOf("bills"), "name").Rows);
        Assert.Equal((name, -1.5m), (row.Text("name"), row.Number("bill")));
        Assert.StartsWith("'", File.ReadAllLines(_scratch.PathOf("bills"))[1].TrimStart('"'));
    }

    [Theory]
    [InlineData(FileLimits.RowCharacters, "x", "characters")]
    [InlineData(FileLimits.Columns, ",", "columns")]
    public void Row_past_a_limit_is_refused(int limit, string letter, string what) =>
        Assert.Contains($"{limit:N0} {what}", Reads.Refusal("time,kwh\n1," + new string(letter[0], limit + 2)).Cause);

    [Fact]
    public void File_past_the_limit_is_refused_unread()
    {
        using (var file = File.Create(_scratch.PathOf("huge")))
        {
            file.SetLength(FileLimits.Bytes + 1);
        }

        Assert.Contains("1 GiB", Assert.Throws<BadInputException>(() => DataFile.Read(_scratch.PathOf("huge"))).Cause);
    }

    [Fact]
    public void Deep_xml_is_refused() =>
        Assert.Contains("nested", Reads.Refusal("<IntervalBlock>" + Reads.Repeat(100, _ => "<a>")).Cause);
}
