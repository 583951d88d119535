using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Devnet.Books;

/// <summary>Someone else's solution: a total for each order, which the contract needs round by round.</summary>
internal static class FillsFile
{
    private const string EnergyColumn = "kwh|filled_kwh|filled|quantity";

    /// <returns>Each order's fill; zero for one that is not listed.</returns>
    public static Energy[] Read(string path, BookFile book, Action<string> warn)
    {
        var table = Table.Open(path, BookFile.IdColumn, EnergyColumn);
        var energies = AmountColumn.OfEnergy(table, EnergyColumn, warn);
        var (totals, lines) = (new Energy[book.Book.Count], new int[book.Book.Count]);
        foreach (var row in table.Rows)
        {
            var id = row.Text(BookFile.IdColumn);
            var step = book.IndexOf(id);
            if (step < 0)
            {
                throw row.Error($"The book has no order '{id}'.", "Use the ids of the book.");
            }

            if (lines[step] > 0)
            {
                throw row.Error($"The order '{id}' is already on line {lines[step]}.", "Give one total for each.");
            }

            (totals[step], lines[step]) = (energies.ReadEnergy(row, Energy.SlotLimit), row.Line);
        }

        return totals;
    }

    /// <summary>
    /// Splits totals over the rounds. Each emergency round takes what its bids claim, first from the offers that serve
    /// it in <paramref name="right"/>, so right totals always give the right solution and no total is ever changed.
    /// </summary>
    public static Energy[] Split(Book book, Energy[] totals, Clearing right)
    {
        var rounds = Round.Of(book);
        var guide = right.FillsByRound();
        var fills = new Energy[guide.Length];
        Energy[] left = [.. totals];
        for (var round = 0; round < rounds.Count - 1; round++)
        {
            var range = (round * book.Count)..((round + 1) * book.Count);
            Serve(book.Entries, rounds[round], left, guide.AsSpan(range), fills.AsSpan(range));
        }

        left.CopyTo(fills.AsSpan(^book.Count));
        return fills;
    }

    private static void Serve(
        ReadOnlySpan<BookEntry> book, Round round, Energy[] left, ReadOnlySpan<Energy> guide, Span<Energy> fills)
    {
        var needed = Energy.Zero;
        for (var i = 0; i < book.Length; i++)
        {
            if (round.Admits(book[i]) && book[i].Step.Buys)
            {
                needed += left[i];
                (fills[i], left[i]) = (left[i], Energy.Zero);
            }
        }

        foreach (var guided in (ReadOnlySpan<bool>)[true, false])
        {
            for (var i = 0; i < book.Length; i++)
            {
                if (round.Admits(book[i]) && !book[i].Step.Buys)
                {
                    var part = Energy.Min(needed, guided ? Energy.Min(guide[i], left[i]) : left[i]);
                    fills[i] += part;
                    left[i] -= part;
                    needed -= part;
                }
            }
        }
    }
}
