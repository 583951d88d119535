namespace Exchange.Simulator.Files;

/// <summary>Finds out whether a table writes the day or the month first, or says that it cannot.</summary>
internal static class DateOrders
{
    public static DateOrder Survey(TableLayout layout, TimeColumns time, List<string> warnings)
    {
        List<DateOrder> orders = [DateOrder.DayFirst, DateOrder.MonthFirst, DateOrder.YearFirst];
        var dates = new List<Stamp>();
        var (count, example, line) = (0, "", 0);
        using var rows = layout.OpenRows();
        while (orders.Count > 1 && dates.Count < 400 && rows.Read())
        {
            var cell = time.Date!.StartOf(rows[time.Date.Index]);
            if (Column.Parse(cell) is { IsOpen: true } stamp
                && orders.Exists(order => stamp.Midnight(order) is not null))
            {
                (example, line) = count++ == 0 ? (cell.ToString(), rows.Line) : (example, line);
                orders.RemoveAll(order => stamp.Midnight(order) is null);
                if (dates.Count == 0 || dates[^1].Date != stamp.Date)
                {
                    dates.Add(stamp);
                }
            }
        }

        if (orders.Count == 1 || count == 0)
        {
            return orders[0];
        }

        // One order makes the dates follow each other; the other scatters them over months or years.
        int Steps(DateOrder order) => dates.Zip(dates.Skip(1))
            .Count(pair =>
                Math.Abs(pair.First.Midnight(order)!.Value - pair.Second.Midnight(order)!.Value) == Stamp.Day);
        var couldBeMonthly = count == dates.Count && count <= 12 && time.DayParts.Count == 0;
        var most = orders.Max(Steps);
        var likely = couldBeMonthly ? orders : orders.FindAll(order => Steps(order) == most);
        likely = likely.Count > 1 ? likely.FindAll(order => order != DateOrder.YearFirst) : likely;
        var hint = Hint(layout, time.Date!, example);
        var chosen = hint is { } stated && likely.Contains(stated) ? stated
            : likely is [var only] ? only
            : throw layout.Source.Error(
                $"{Words.Quote(example)} could have the day or the month first, and no other date shows which.",
                ReadOptions.Advise("dates", "day-first or month-first"),
                line);
        if (orders.Count(order => order != DateOrder.YearFirst) > 1 && !example.Split(' ')[0].Contains('.'))
        {
            var part = chosen switch { DateOrder.DayFirst => "day", DateOrder.MonthFirst => "month", _ => "year" };
            var reason = chosen == hint ? "the headings suggest" : "the days then follow each other";
            warnings.Add($"Dates like {Words.Quote(example)} are read with the {part} first, as {reason}. "
                + "The setting 'dates' changes that.");
        }

        return chosen;
    }

    private static DateOrder? Hint(TableLayout layout, Column date, string example) =>
        date.Says(" mm per dd | mm dd yy") ? DateOrder.MonthFirst
        : date.Says(" dd per mm | dd mm ") || layout.Has(Vocabulary.NotEnglish) || example.Split(' ')[0].Contains('.')
            ? DateOrder.DayFirst
            : null;
}
