using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>
/// A workbook with several sheets. The longest is read, together with those that go on from it, such as other months.
/// </summary>
internal static class Workbook
{
    private const int MostSheets = 60;

    public static DataFile Read(InputFile source, ReadOptions options, Func<InputFile, ReadOptions, DataFile> read)
    {
        var sheets = source.Sheets;
        if (sheets.Count > 1 && sheets.FirstOrDefault(sheet => sheet.Name == options.Meter) is { } chosen)
        {
            return read(source.OnSheet(chosen), options with { Meter = null });
        }

        var main = read(source, options);
        List<DataFile> parts = [main];
        List<string> joined = [], others = [];
        foreach (var (place, sheet) in sheets.Index().Skip(1).Where(sheet => sheet.Item.Rows > 2))
        {
            try
            {
                var file = place < MostSheets ? read(source.OnSheet(sheet), options) : null;
                var goesOn = file is not null && file.Interval == main.Interval
                    && parts.TrueForAll(part => DownloadMerger.Compare(part, file) == DownloadMatch.Compatible);
                parts.AddRange(goesOn ? [file!] : []);
                (goesOn ? joined : others).Add(sheet.Name);
            }
            catch (BadInputException refusal)
            {
                // A cover sheet or a summary is short, and not worth a word.
                others.AddRange(
                    refusal.Cause != TableLayout.NoDates && sheet.Rows * 4 > sheets[0].Rows ? [sheet.Name] : []);
            }
        }

        var merged = DataFile.Merge(parts) with { Path = main.Path, Meters = main.Meters };
        var leftOut = others.Count == 0 ? "" : $" Left out: {Words.List(others)}.";
        var note = $"Sheets read: {Words.List([sheets[0].Name, .. joined])}.{leftOut} The setting 'meter' takes one.";
        return joined.Count + others.Count == 0 ? main : merged with { Warnings = [note, .. merged.Warnings] };
    }
}
