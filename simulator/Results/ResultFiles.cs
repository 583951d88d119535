using System.Text.Json;
using Exchange.Rules;
using Exchange.Simulator.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Results;

/// <summary>
/// The files of <c>--out</c>, but for the report. Attach it to the run, then call <see cref="Finish"/>. Rows are
/// streamed, so a long run needs no more memory than a short one; earlier results stand until this run has ended.
/// </summary>
public sealed class ResultFiles : ISlotObserver, IDisposable
{
    private const string Unfinished = ".partial";
    private const string BillsFile = "bills.csv";

    private const string BillsColumns = "participant,load_kwh,generation_kwh,bought_kwh,sold_kwh,grid_import_kwh,"
        + "grid_export_kwh,unserved_kwh,curtailed_kwh,unserved_alone_kwh,curtailed_alone_kwh,bill,bill_alone,saving";

    private readonly Dictionary<string, CsvWriter> _open = [];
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
        Claim(BillsFile, BillsColumns);
        foreach (var table in _tables.Where(table => table.AppliesTo is null))
        {
            Claim(table.FileName, table.Columns);
        }
    }

    public string Folder { get; }

    public void Observe(SlotRecord record)
    {
        foreach (var table in _tables)
        {
            if (table.AppliesTo?.Invoke(record) ?? true)
            {
                table.Write(Open(table.FileName, table.Columns), record);
            }
        }
    }

    /// <summary>Writes <c>summary.json</c> and <c>bills.csv</c>, and replaces the tables of any earlier run.</summary>
    public void Finish(Summary summary)
    {
        var more = FurtherColumns(summary.Community);
        WriteBills(Open(BillsFile, BillsColumns, more.Select(column => column.Name)), summary, more);
        foreach (var stale in SlotTable.All.Where(table => IsResult(table.FileName, table.Columns)))
        {
            File.Delete(PathOf(stale.FileName));
        }

        foreach (var (name, file) in _open)
        {
            file.Dispose();
            File.Move(PathOf(name + Unfinished), PathOf(name), overwrite: true);
        }

        _open.Clear();
        File.WriteAllText(PathOf("summary.json"), JsonSerializer.Serialize(summary, Output.JsonStyle) + "\n");
    }

    public void Dispose()
    {
        foreach (var (name, file) in _open)
        {
            file.Dispose();
            File.Delete(PathOf(name + Unfinished));
        }

        _open.Clear();
    }

    private string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>The bills may have further columns, which differ from one scenario to the next.</summary>
    private bool IsResult(string name, string columns) =>
        File.Exists(PathOf(name))
        && File.ReadLines(PathOf(name)).FirstOrDefault() is { } header
        && (header == columns || (name == BillsFile && header.StartsWith($"{columns},", StringComparison.Ordinal)));

    /// <summary>A folder may well hold a <c>prices.csv</c> that is the scenario's own input.</summary>
    private void Claim(string name, string columns)
    {
        if (new FileInfo(PathOf(name)) is { Exists: true, Length: > 0 } && !IsResult(name, columns))
        {
            throw new BadInputException(
                "This is not the result of an earlier run, and would be overwritten.",
                "Move it, or give --out another folder.",
                PathOf(name));
        }
    }

    private CsvWriter Open(string name, string columns, IEnumerable<string>? more = null)
    {
        if (!_open.TryGetValue(name, out var file))
        {
            Claim(name, columns);
            _open[name] = file = new CsvWriter(PathOf(name + Unfinished), [.. columns.Split(','), .. more ?? []]);
        }

        return file;
    }

    private static List<Column> FurtherColumns(CommunitySummary community)
    {
        List<Column> columns = community.SharedKwh == 0
            ? []
            : [new("shared_in_kwh", total => total.SharedInKwh), new("shared_out_kwh", total => total.SharedOutKwh)];
        columns.AddRange(BillItem.Of(community).Select(item => new Column(item.Field, item.Amount)));
        return columns;
    }

    private static void WriteBills(CsvWriter file, Summary summary, List<Column> more)
    {
        foreach (var (name, total) in summary.Participants)
        {
            file.Text(name).Number(total.LoadKwh).Number(total.GenerationKwh)
                .Number(total.BoughtKwh).Number(total.SoldKwh)
                .Number(total.GridImportKwh).Number(total.GridExportKwh)
                .Number(total.UnservedKwh).Number(total.CurtailedKwh)
                .Number(total.UnservedAloneKwh).Number(total.CurtailedAloneKwh)
                .Number(total.Bill).Number(total.BillAlone).Number(total.Saving);
            more.ForEach(column => file.Number(column.Value(total)));
            file.EndRow();
        }
    }

    private sealed record Column(string Name, Func<ParticipantSummary, decimal> Value);
}
