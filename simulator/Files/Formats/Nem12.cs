namespace Exchange.Simulator.Files;

/// <summary>
/// AEMO's NEM12: a 200 record opens a channel, and each 300 record holds one day of it, in market time. Suffix E is
/// import and B is export. Its numbers have no thousands separators, so any mark in one is the decimal mark.
/// </summary>
internal static class Nem12
{
    private const int MarketOffset = 10 * 3600;

    public static DataFile? Read(InputFile source, ReadOptions options)
    {
        if (source.Sample.FirstOrDefault(row => row[0] == "200" && row.Cells.Length >= 9) is not { } first
            || !source.Sample.Any(row => row[0] == "300" && row.Cells.Length > 24))
        {
            return null;
        }

        var collector = new ReadingCollector(source, "nem12", options);
        var (track, seconds) = ((RegisterReadings?)null, 0);
        using var row = source.OpenRows(first.Line - 1);
        while (row.Read())
        {
            if (row[0] is "200")
            {
                (track, seconds) = OpenChannel(row.Copy(), collector);
            }
            else if (row[0] is "300" && track is not null)
            {
                ReadDay(row, track, seconds, source);
            }
            else if (row[0] is not ("100" or "300" or "400" or "500" or "900") && row.Count > 24)
            {
                throw source.Error(
                    $"{Words.Quote(row[0])} is not a NEM12 record type.", "Download the file again.", row.Line);
            }
        }

        return collector.Finish();
    }

    private static (RegisterReadings? Track, int Seconds) OpenChannel(Row row, ReadingCollector collector)
    {
        if (RowTimeReader.NumberIn(row[8]) is not (> 0 and var minutes) || 1440 % minutes != 0)
        {
            throw collector.Source.Error(
                $"{Words.Quote(row[8])} is not an interval length in minutes.", "Download the file again.", row.Line);
        }

        var meaning = row[4].ToUpperInvariant() switch
        {
            ['E', ..] => Meaning.Import,
            ['B', ..] => Meaning.Export,
            _ => Meaning.Other,
        };
        var register = new Register(row[1], row[4], meaning)
        {
            Unit = Unit.Find(row[7].ToLowerInvariant()),
            IsCounter = false,
        };
        return (collector.Open(register), minutes * 60);
    }

    private static void ReadDay(RowReader row, RegisterReadings track, int seconds, InputFile source)
    {
        var midnight = Column.Parse(row[1])?.Midnight(DateOrder.DayFirst)
            ?? throw source.Error($"{Words.Quote(row[1])} is not a date.", "Write it as YYYYMMDD.", row.Line);
        var count = Stamp.Day / seconds;
        for (var index = 0; index <= count; index++)
        {
            // The values are followed by a letter for their quality, so one too many shows as surely as one too few.
            var cell = row[index + 2];
            var isNumber = Numeral.TryParse(cell, out var value);
            if (index == count ? isNumber : !isNumber && (!cell.IsEmpty || index + 2 >= row.Count))
            {
                throw source.Error(
                    $"The day does not hold the {count} values that its 200 record announces.",
                    "Download the file again.",
                    row.Line);
            }

            if (index < count)
            {
                var start = midnight - MarketOffset + ((long)index * seconds);
                track.Add(new RowTime(start, seconds), isNumber ? value.ToDouble() : double.NaN, row.Line);
            }
        }
    }
}
