using System.CommandLine;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>One account's past, read from the chain's logs.</summary>
internal static class StatementCommands
{
    private static readonly Option<string> s_from =
        Text("--from", "WHEN", "The period's first slot: a number, or a local date or time.");

    private static readonly Option<string> s_to =
        Text("--to", "WHEN", "The first slot after the period, likewise.");

    private static readonly Option<bool> s_csv = new("--csv") { Description = "Print CSV." };

    public static Command[] Create(ChargeFinder? findCharges)
    {
        var trades = new Command(
            "trades",
            "List an account's trades with its peers. Example: exchange wallet trades --as bakery --from 2026-07-15")
        {
            s_from, s_to, s_csv,
        };
        var statement = new Command(
            "statement",
            "List every change of an account's deposit. Example: exchange wallet statement --as bakery --csv")
        {
            s_from, s_to, s_csv,
        };
        if (findCharges is not null)
        {
            statement.Add(ChargeSection.TariffFile);
        }

        return
        [
            trades.OnMarket(TradesAsync),
            statement.OnMarket((request, session, stop) => StatementAsync(request, session, findCharges, stop)),
        ];
    }

    private static async Task TradesAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var (name, _, lines, _) = await ReadAsync(request, session, findCharges: null, cancellation);
        var trades = lines.Where(line => line.Entry.IsTrade).ToList();
        var document = new { name, session.Contracts.Currency, Trades = trades.Select(line => Json(session, line)) };
        Print(request, session, document, trades, withSource: false, () => Tables.Line(
            $"{name} made {Names.Count(trades.Count, "trade")}. Purchases have positive kWh and negative amounts."));
    }

    private static async Task StatementAsync(
        ParseResult request, MarketSession session, ChargeFinder? findCharges, CancellationToken cancellation)
    {
        var (name, opening, lines, charges) = await ReadAsync(request, session, findCharges, cancellation);
        var closing = lines.Count == 0 ? opening : lines[^1].Balance;
        var unmeasured = lines.Where(line => line.Entry.Source is not null)
            .GroupBy(line => line.Entry.Slot, line => line.Entry.Source)
            .Count(sources => sources.Last() is ReadingSource.Default or ReadingSource.Estimate);
        var document = new
        {
            name,
            session.Contracts.Currency,
            opening,
            closing,
            Change = closing - opening,
            UnmeasuredSlots = unmeasured,
            Lines = lines.Select(line => Json(session, line).With(new { line.Entry.Source })),
        }.With(charges.Json());
        Print(request, session, document, lines, withSource: true, () =>
        {
            Tables.Facts(
                ("Account", name),
                ("Opening deposit", session.Show(opening)),
                ("Change", session.Show(closing - opening)),
                ("Closing deposit", session.Show(closing)));
            if (unmeasured > 0)
            {
                Tables.Line($"Still billed on a default or an estimate: {Names.Count(unmeasured, "slot")}.");
            }

            charges.PrintTable(session);
        });
        if (request.GetValue(s_csv))
        {
            charges.PrintCsv();
        }
    }

    private static async Task<(string Name, Money Opening, List<Line> Lines, ChargeSection Charges)> ReadAsync(
        ParseResult request, MarketSession session, ChargeFinder? findCharges, CancellationToken cancellation)
    {
        var from = request.Read(s_from, session.Calendar.ParseBound) ?? default;
        var to = request.Read(s_to, session.Calendar.ParseBound) ?? new Slot(int.MaxValue);
        if (to < from)
        {
            throw new BadInputException("The period ends before it begins.", file: s_to.Name);
        }

        if (request.GetValue(s_csv) && request.GetValue(WalletOptions.Json))
        {
            throw new BadInputException("The output is either CSV or JSON.", "Leave out --csv or --json.");
        }

        var participant = request.Subject(session);
        var (opening, balance) = (Money.Zero, Money.Zero);
        List<Line> lines = [];
        var tariff = findCharges?.Invoke(request, session, participant);
        var entries = await Statement.ReadAsync(session, participant, cancellation);
        foreach (var entry in entries)
        {
            balance += entry.Amount;
            if (entry.Slot < from)
            {
                opening = balance;
            }
            else if (entry.Slot < to)
            {
                lines.Add(new Line(entry, balance));
            }
        }

        var charges = tariff is null
            ? ChargeBill.Empty
            : await StatementCharges.ReadAsync(session, participant, entries, tariff, (from, to), cancellation);
        return (session.Names[participant], opening, lines, new ChargeSection(charges));
    }

    private static object Json(MarketSession session, Line line) => new
    {
        Time = session.Calendar.Utc(line.Entry.Slot),
        line.Entry.Slot,
        line.Entry.Kind,
        line.Entry.Description,
        Kwh = line.Entry.Energy,
        line.Entry.Price,
        line.Entry.Amount,
        line.Balance,
    };

    private static void Print<T>(
        ParseResult request, MarketSession session, T document, List<Line> lines, bool withSource, Action summary)
    {
        if (request.GetValue(s_csv))
        {
            PrintCsv(session, lines, withSource);
            return;
        }

        var currency = session.Contracts.Currency;
        request.Print(document, () =>
        {
            Tables.Rows(
                ["Time", ">Slot", "What", ">kWh", ">Price", $">Amount ({currency})", ">Deposit"],
                lines.Select(line => new[]
                {
                    session.Calendar.Local(line.Entry.Slot),
                    $"{line.Entry.Slot}",
                    line.Entry.Description,
                    Amounts.Show(line.Entry.Energy),
                    Amounts.Show(line.Entry.Price),
                    Amounts.Show(line.Entry.Amount),
                    Amounts.Show(line.Balance),
                }));
            summary();
        });
    }

    /// <summary>
    /// Names appear only inside a description, never at its start, so no cell can be taken for a formula.
    /// </summary>
    private static void PrintCsv(MarketSession session, List<Line> lines, bool withSource)
    {
        Tables.Line("time,slot,kind,description,kwh,price,amount,balance" + (withSource ? ",source" : ""));
        foreach (var (entry, balance) in lines)
        {
            var cells = string.Join(
                ',',
                session.Calendar.Utc(entry.Slot),
                entry.Slot,
                Names.Of(entry.Kind),
                $"\"{entry.Description.Replace("\"", "\"\"")}\"",
                entry.Energy?.KilowattHours,
                entry.Price?.PerKilowattHour,
                entry.Amount,
                balance);
            Tables.Line(withSource ? $"{cells},{(entry.Source is { } source ? Names.Of(source) : "")}" : cells);
        }
    }

    private sealed record Line(StatementEntry Entry, Money Balance);
}
