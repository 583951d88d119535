using System.CommandLine;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>Finds a member's charges, or gives null. Only the layers above the wallet can read a tariff.</summary>
internal delegate MemberCharges? ChargeFinder(ParseResult request, MarketSession session, int participant);

/// <summary>The end of a statement: what is billed outside the exchange, and so changes no deposit.</summary>
internal sealed class ChargeSection(ChargeBill bill)
{
    public static Option<string> TariffFile { get; } = TextOptions.Text(
        "--tariff", "FILE", "A node's file whose 'tariff' gives the charges and VAT. Default: a devnet's own.");

    /// <summary>Fields as in a run's results, where what is due is positive.</summary>
    public object Json() => new
    {
        Charges = new OrderedDictionary<string, Money>(
            bill.Charges.Select(charge => KeyValuePair.Create(charge.Name, charge.Amount))),
        bill.Vat,
        bill.NetMetering,
    };

    public void PrintTable(MarketSession session)
    {
        if (Items().ToList() is [_, ..] items)
        {
            Tables.Rows(
                ["Billed outside the exchange", $">Due ({session.Contracts.Currency})"],
                [.. items.Select(item => Row(item.Title, item.Due)), Row("Total", bill.Total)]);
        }

        static string[] Row(string title, Money due) => [title, Amounts.Show(due)];
    }

    /// <summary>Rows with no time, slot or balance. As in the rows above them, what is paid is negative.</summary>
    public void PrintCsv()
    {
        foreach (var (kind, title, due) in Items())
        {
            Tables.Line($",,{kind},\"{title.Replace("\"", "\"\"")}\",,,{-due},,");
        }
    }

    /// <summary>No title starts with a charge's name, so no cell can be taken for a formula.</summary>
    private IEnumerable<(string Kind, string Title, Money Due)> Items()
    {
        foreach (var (name, amount) in bill.Charges)
        {
            yield return ("charge", $"Charge: {name}", amount);
        }

        if (bill.NetMetering is { } netted)
        {
            yield return ("net-metering", "Net metering", netted);
        }

        if (bill.Vat != Money.Zero)
        {
            yield return ("vat", "VAT", bill.Vat);
        }
    }
}
