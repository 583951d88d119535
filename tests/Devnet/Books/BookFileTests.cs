using Exchange.Devnet.Books;
using Exchange.Rules;
using Exchange.Tests.Rules.Auctions;
using Exchange.Tests.Support;

namespace Exchange.Tests.Devnet.Books;

public sealed class BookFileTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("id,side,kwh,price\na,sell,1.5,0.25\n")]
    [InlineData("Price;KWH;Side;ID\r\n0,25;1,5;Ask;a\r\n")]
    [InlineData("id,side,quantity (MWh),price (EUR/MWh)\na,SELL,0.0015,250\n")]
    [InlineData("id\tside\tenergy [Wh]\tprice [ct/kWh]\na\toffer\t1500\t25\n")]
    public void Book_reads_the_same_in_any_spelling_and_unit(string text)
    {
        var step = Assert.Single(ReadBook(text).Book.Entries.ToArray()).Step;

        Assert.Equal(new Step(StepKind.Sell, new(1500), new(250_000)), step);
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData("b,buy,-1,0.3,,", "'kwh' is -1")]
    [InlineData("b,buy,3000000,0.3,,", "out of range")]
    [InlineData("b,buy,1,1e20,,", "'price'")]
    [InlineData("b,buy,1,,,", "'price' is empty")]
    [InlineData("b,hold,1,0.3,,", "'hold'")]
    [InlineData("a,buy,1,0.3,,", "already on line 2")]
    [InlineData("b,buy,1,0.3,,4", "tier is 4")]
    [InlineData("b,sell,1,0.3,,1", "only an emergency bid")]
    [InlineData("b,buy,1,0.3,town,", "--zones")]
    public void Bad_order_is_refused_with_its_line_and_cause(string row, string cause)
    {
        var error = Assert.Throws<BadInputException>(
            () => ReadBook($"id,side,kwh,price,zone,tier\na,sell,1,0.1,hill,\n{row}\n"));

        Assert.Equal(3, error.Line);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void Rounding_and_unknown_columns_are_reported_once()
    {
        ReadBook("id,side,kwh,price,teir\na,buy,1.00049,0.30000000000000004,1\nb,buy,2.00049,0.3,\n");

        Assert.Collection(
            _warnings, first => Assert.Contains("'teir'", first), next => Assert.Contains("line 2", next));
    }

    [Fact]
    public void Zone_may_come_before_its_parent()
    {
        var zones = ReadZones("farm,hill,2,0.01\ntown,,,\nhill,town,,\n");

        Assert.Equal([new Zone("town"), new Zone("hill", 0), new Zone("farm", 1)], zones.Zones);
        Assert.Equal([Link.Free, Link.Free, new Link(new(2000), new(2000), new(10_000))], zones.Links);
    }

    [Theory]
    [InlineData("hill,hill,,", "cycle")]
    [InlineData("hill,city,,", "'city'")]
    [InlineData("hill,,,", "already the root")]
    [InlineData("Town,town,,", "already on line 2")]
    [InlineData("hill,town,1,-0.01", "negative")]
    public void Bad_zone_is_refused_with_its_line_and_cause(string row, string cause)
    {
        var error = Assert.Throws<BadInputException>(() => ReadZones($"town,,,\n{row}\n"));

        Assert.Equal(3, error.Line);
        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("x,1", "no order 'x'")]
    [InlineData("a,1", "already on line 2")]
    public void Bad_fill_is_refused_with_its_cause(string row, string cause)
    {
        var book = ReadBook("id,side,kwh,price\na,sell,1,0.1\n");
        var path = _scratch.Write("fills.csv", $"id,kwh\na,0\n{row}\n");

        var error = Assert.Throws<BadInputException>(() => FillsFile.Read(path, book, _warnings.Add));

        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void Right_totals_split_into_the_right_rounds() => Assert.All(Enumerable.Range(0, 300), seed =>
    {
        var market = RandomMarket.From(seed, Mechanism.Uniform);
        var clearing = market.Clear();

        Assert.Equal(clearing.FillsByRound(), FillsFile.Split(market.Book, [.. clearing.Filled], clearing));
    });

    private BookFile ReadBook(string text) =>
        BookFile.Read(_scratch.Write("book.csv", text), null, new Price(500_000), _warnings.Add);

    private ZonesFile ReadZones(string rows) =>
        ZonesFile.Read(_scratch.Write("zones.csv", "name,parent,limit_kwh,fee\n" + rows), _warnings.Add);
}
