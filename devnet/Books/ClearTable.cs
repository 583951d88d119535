using System.Globalization;
using Exchange.Rules;
using Exchange.Wallet.Terminal;
using Spectre.Console;
using Link = Exchange.Rules.Link;

namespace Exchange.Devnet.Books;

/// <summary>A cleared book for people to read. Figures are exact, with their decimal points in line.</summary>
internal static class ClearTable
{
    private const int MostOrders = 100;

    public static void Print(BookFile file, ClearResult result, ZoneResult[] zones, IAnsiConsole console)
    {
        if (file.Book.Count > 0)
        {
            console.Write(Orders(file, result));
        }

        if (file.Book.Count > MostOrders)
        {
            console.WriteLine($"These are the first {MostOrders} orders. --json lists all {file.Book.Count:N0}.");
        }

        if (zones.Length > 1)
        {
            console.Write(Zones(file.Network, result));
        }

        var price = zones switch
        {
            [var only] when only.Lowest == only.Highest => $" The price is {only.Lowest}.",
            [var only] => $" Prices run from {only.Lowest} to {only.Highest}.",
            _ => "",
        };
        console.WriteLine(result.TradedKwh == 0
            ? "Nothing trades."
            : $"{result.TradedKwh} kWh trade, with welfare {result.Welfare} and fees {result.Fees}.{price}");
        if (result.Chain is { } chain)
        {
            console.WriteLine($"The contract accepted this solution, for {chain.GasUsed:N0} gas.");
        }
    }

    private static Table Orders(BookFile file, ClearResult result)
    {
        var entries = file.Book.Entries[..Math.Min(file.Book.Count, MostOrders)].ToArray();
        var orders = result.Orders.Take(entries.Length).ToList();
        List<Column> columns =
        [
            Words("Order", orders.Select(order => order.Key)),
            Words("Side", entries.Select(Side)),
            Numbers("kWh", entries.Select(entry => (decimal?)entry.Step.Energy.KilowattHours)),
            Numbers("Limit", entries.Select(entry => (decimal?)entry.Step.Price.PerKilowattHour), decimals: 2),
            Numbers("Filled kWh", orders.Select(order => (decimal?)order.Value.FilledKwh)),
            Numbers("Pays", orders.Select(order => (decimal?)order.Value.Pays), decimals: 2),
        ];
        if (file.Network.Zones.Count > 1)
        {
            columns.Insert(1, Words("Zone", entries.Select(entry => file.Network.Zones[entry.Zone].Name)));
        }

        return Build(columns);
    }

    private static Table Zones(ZonesFile network, ClearResult result)
    {
        var zones = network.Zones;
        decimal? AtLink(int zone, decimal value) => zones[zone].Parent == Zone.NoParent ? null : value;
        decimal? Limit(Link link, int zone) => link.Up == Link.NoLimit ? null : AtLink(zone, link.Up.KilowattHours);
        return Build(
        [
            Words("Zone", zones.Select(zone => zone.Name)),
            Numbers("Price", result.Prices.Values, decimals: 2),
            Words("Parent", zones.Select(zone => zone.Parent == Zone.NoParent ? "" : zones[zone.Parent].Name)),
            Numbers("kWh to parent", result.FlowsKwh.Values.Select((flow, zone) => AtLink(zone, flow))),
            Numbers("Limit kWh", network.Links.Select(Limit)),
            Numbers("Fee", network.Links.Select((link, zone) => AtLink(zone, link.Fee.PerKilowattHour)), decimals: 2),
        ]);
    }

    private static string Side(BookEntry entry) => entry.Step.Kind switch
    {
        StepKind.Buy => "buy",
        StepKind.Sell => "sell",
        StepKind.Reserve => "reserve",
        _ => $"buy, tier {entry.Tier}",
    };

    private static Column Words(string title, IEnumerable<string> cells) => new(new TableColumn(title), [.. cells]);

    private static Column Numbers(string title, IEnumerable<decimal?> values, int decimals = 0)
    {
        var format = "F" + values.Select(value => (int)(value?.Scale ?? 0)).Append(decimals).Max();
        var cells = values.Select(value => value?.ToString(format, CultureInfo.InvariantCulture) ?? "");
        return new Column(new TableColumn(title).RightAligned().NoWrap(), [.. cells]);
    }

    private static Table Build(List<Column> columns)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumns([.. columns.Select(column => column.Heading)]);
        for (var row = 0; row < columns[0].Cells.Length; row++)
        {
            table.AddRow(columns.Select(column => Output.Cell(column.Cells[row])));
        }

        return table;
    }

    private sealed record Column(TableColumn Heading, string[] Cells);
}
