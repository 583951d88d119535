using System.Text.Json;
using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Results;

/// <summary>
/// The files of <c>--out</c>, but for the report. Those with a row for each slot are streamed, so a long run needs
/// no more memory than a short one. Attach it to the run, then call <see cref="Finish"/>.
/// </summary>
public sealed class ResultFiles : ISlotObserver, IDisposable
{
    private readonly Dictionary<SlotTable, CsvWriter> _open = [];
    private readonly SlotTable[] _tables;

    /// <param name="folder">Made if it is missing.</param>
    /// <param name="trace">Whether to add a row for each participant and device in each slot.</param>
    public ResultFiles(string folder, bool trace)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new BadInputException($"'{folder}' is not a folder.", "Name a new or existing folder.", "--out");
        }

        Folder = Directory.CreateDirectory(folder).FullName;
        _tables = [.. SlotTable.All.Where(table => trace || !table.TraceOnly)];
    }

    public string Folder { get; }

    public void Observe(SlotRecord record)
    {
        foreach (var table in _tables)
        {
            if (!table.AppliesTo(record))
            {
                continue;
            }

            if (!_open.TryGetValue(table, out var file))
            {
                _open[table] = file = new CsvWriter(Path.Combine(Folder, table.FileName), table.Columns.Split(','));
            }

            table.Write(file, record);
        }
    }

    /// <summary>Writes <c>summary.json</c> and <c>bills.csv</c>, and closes the streamed files.</summary>
    public void Finish(Summary summary)
    {
        Dispose();
        var json = JsonSerializer.Serialize(summary, Output.JsonStyle);
        File.WriteAllText(Path.Combine(Folder, "summary.json"), json + "\n");
        WriteBills(summary);
    }

    public void Dispose()
    {
        foreach (var file in _open.Values)
        {
            file.Dispose();
        }

        _open.Clear();
    }

    private void WriteBills(Summary summary)
    {
        const string Columns = "participant,load_kwh,generation_kwh,bought_kwh,sold_kwh,grid_import_kwh,"
            + "grid_export_kwh,unserved_kwh,curtailed_kwh,unserved_alone_kwh,curtailed_alone_kwh,"
            + "bill,bill_alone,saving";
        using var file = new CsvWriter(Path.Combine(Folder, "bills.csv"), Columns.Split(','));
        foreach (var (name, total) in summary.Participants)
        {
            file.Text(name).Number(total.LoadKwh).Number(total.GenerationKwh)
                .Number(total.BoughtKwh).Number(total.SoldKwh)
                .Number(total.GridImportKwh).Number(total.GridExportKwh)
                .Number(total.UnservedKwh).Number(total.CurtailedKwh)
                .Number(total.UnservedAloneKwh).Number(total.CurtailedAloneKwh)
                .Number(total.Bill).Number(total.BillAlone).Number(total.Saving).EndRow();
        }
    }
}
