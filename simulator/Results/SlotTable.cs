namespace Exchange.Simulator.Results;

/// <summary>A CSV file that gains rows with every slot.</summary>
internal sealed class SlotTable(string fileName, string columns, Action<CsvFile, string, SlotRecord> write)
{
    public static IReadOnlyList<SlotTable> All { get; } =
    [
        new("prices.csv", "time,zone,price,traded_kwh", WritePrices),
        new("slots.csv", ParticipantColumns, WriteParticipants) { TraceOnly = true },
        new("frequency.csv", "time,frequency_hz,frequency_without_hz,response_kwh", WriteFrequency)
        {
            AppliesTo = record => record.Frequency is not null,
        },
        new("feeder.csv", "time,min_voltage_pu,max_voltage_pu,max_loading,loss_kw,violations", WriteFeeder)
        {
            AppliesTo = record => record.Feeder is not null,
        },
    ];

    private const string ParticipantColumns = "time,participant,load_kwh,generation_kwh,net_kwh,bought_kwh,sold_kwh,"
        + "grid_import_kwh,grid_export_kwh,unserved_kwh,curtailed_kwh,bill,bill_alone";

    public string FileName => fileName;

    public string Columns => columns;

    public bool TraceOnly { get; private init; }

    public Func<SlotRecord, bool> AppliesTo { get; private init; } = _ => true;

    public void Write(CsvFile file, string time, SlotRecord record) => write(file, time, record);

    private static void WritePrices(CsvFile file, string time, SlotRecord record)
    {
        for (var zone = 0; zone < record.Setup.Zones.Count; zone++)
        {
            var result = record.Sheet.Zones[zone];
            using var row = file.NewRow();
            row.Add(time);
            row.Add(record.Setup.Zones[zone].Name);
            row.Add(result.Price?.PerKilowattHour);
            row.Add(result.Bought.KilowattHours);
        }
    }

    private static void WriteParticipants(CsvFile file, string time, SlotRecord record)
    {
        for (var i = 0; i < record.Sites.Length; i++)
        {
            var account = record.AccountOf(i);
            using var row = file.NewRow();
            row.Add(time);
            row.Add(record.Setup.Participants[i].Name);
            row.Add(account.Load.KilowattHours);
            row.Add(account.Generation.KilowattHours);
            row.Add(record.Sheet.Readings[i].Net.KilowattHours);
            row.Add(account.Bought.KilowattHours);
            row.Add(account.Sold.KilowattHours);
            row.Add(account.Import.KilowattHours);
            row.Add(account.Export.KilowattHours);
            row.Add(account.Unserved.KilowattHours);
            row.Add(account.Curtailed.KilowattHours);
            row.Add(account.Bill.Amount);
            row.Add(record.ResidualsAlone[i].Paid.Amount);
        }
    }

    private static void WriteFrequency(CsvFile file, string time, SlotRecord record)
    {
        var frequency = record.Frequency.GetValueOrDefault();
        using var row = file.NewRow();
        row.Add(time);
        row.Add(frequency.Hertz);
        row.Add(frequency.HertzWithout);
        row.Add(frequency.Response.KilowattHours);
    }

    private static void WriteFeeder(CsvFile file, string time, SlotRecord record)
    {
        var feeder = record.Feeder.GetValueOrDefault();
        using var row = file.NewRow();
        row.Add(time);
        row.Add(feeder.MinVoltage);
        row.Add(feeder.MaxVoltage);
        row.Add(feeder.MaxLoading);
        row.Add(feeder.LossKilowatts);
        row.Add((decimal)feeder.Violations);
    }
}
