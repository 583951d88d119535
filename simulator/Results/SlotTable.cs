using Exchange.Simulator.Files;

namespace Exchange.Simulator.Results;

/// <summary>A CSV file that gains rows with every slot.</summary>
internal sealed class SlotTable(string fileName, string columns, Action<CsvWriter, SlotRecord> write)
{
    public static IReadOnlyList<SlotTable> All { get; } =
    [
        new("prices.csv", "time,zone,price,traded_kwh", WritePrices),
        new("slots.csv", ParticipantColumns, WriteParticipants) { TraceOnly = true },
        new("devices.csv", "time,participant,device,kwh,state", WriteDevices) { TraceOnly = true },
        new("heat.csv", HeatColumns, WriteHeat)
        {
            TraceOnly = true,
            AppliesTo = record => record.Setup.HeatOwners.Count > 0,
        },
        new("messages.csv", Tenders.NoteWords.Columns, Tenders.NoteWords.Write)
        {
            TraceOnly = true,
            AppliesTo = record => record.Sheet.Dealing is not null,
        },
        new("frequency.csv", "time,frequency_hz,frequency_without_hz,response_kwh", WriteFrequency)
        {
            AppliesTo = record => record.Frequency is not null,
        },
        new("feeder.csv", "time,min_voltage_pu,max_voltage_pu,max_loading,loss_kw,violations", WriteFeeder)
        {
            AppliesTo = record => record.Feeder is not null,
        },
    ];

    private const int Decimals = 6;

    private const string ParticipantColumns = "time,participant,load_kwh,generation_kwh,net_kwh,bought_kwh,sold_kwh,"
        + "grid_import_kwh,grid_export_kwh,unserved_kwh,curtailed_kwh,bill,bill_alone";

    private const string HeatColumns =
        "time,participant,heat_load_kwh,heat_made_kwh,bought_kwh,sold_kwh,boiler_kwh,dumped_kwh,bill,bill_alone";

    public string FileName => fileName;

    public string Columns => columns;

    public bool TraceOnly { get; private init; }

    /// <summary>Null if every run has it.</summary>
    public Func<SlotRecord, bool>? AppliesTo { get; private init; }

    public void Write(CsvWriter file, SlotRecord record) => write(file, record);

    private static void WritePrices(CsvWriter file, SlotRecord record)
    {
        for (var zone = 0; zone < record.Setup.Zones.Count; zone++)
        {
            var result = record.Sheet.Zones[zone];
            file.Time(record.Start).Text(record.Setup.Zones[zone].Name)
                .Number(result.Price?.PerKilowattHour).Number(result.Bought.KilowattHours).EndRow();
        }
    }

    private static void WriteParticipants(CsvWriter file, SlotRecord record)
    {
        for (var i = 0; i < record.Companions.Length; i++)
        {
            var account = record.AccountOf(i).Paying(record.Charges[i]);
            var alone = record.ResidualsAlone[i].Paid + record.ChargesAlone[i];
            if (record.Companions[i] is { } companion)
            {
                account = account.Paying(record.AccountOf(companion));
                alone += record.ResidualsAlone[companion].Paid;
            }

            file.Time(record.Start).Text(record.Setup.Participants[i].Name)
                .Number(account.Load.KilowattHours).Number(account.Generation.KilowattHours)
                .Number(record.Sheet.Readings[i].Net.KilowattHours)
                .Number(account.Bought.KilowattHours).Number(account.Sold.KilowattHours)
                .Number(account.Import.KilowattHours).Number(account.Export.KilowattHours)
                .Number(account.Unserved.KilowattHours).Number(account.Curtailed.KilowattHours)
                .Number(account.Bill.Amount).Number(alone.Amount).EndRow();
        }
    }

    private static void WriteHeat(CsvWriter file, SlotRecord record)
    {
        var setup = record.Setup;
        for (var i = setup.SiteCount; i < setup.Participants.Count; i++)
        {
            var account = record.AccountOf(i);
            file.Time(record.Start).Text(setup.Participants[setup.HeatOwners[i - setup.SiteCount]].Name)
                .Number(account.Load.KilowattHours).Number(account.Generation.KilowattHours)
                .Number(account.Bought.KilowattHours).Number(account.Sold.KilowattHours)
                .Number(account.Import.KilowattHours).Number(account.Export.KilowattHours)
                .Number(account.Bill.Amount).Number(record.ResidualsAlone[i].Paid.Amount).EndRow();
        }
    }

    private static void WriteDevices(CsvWriter file, SlotRecord record)
    {
        for (var i = 0; i < record.Sites.Length; i++)
        {
            foreach (var device in record.DevicesOf(i))
            {
                // Nine decimals keep the sum of one-second slots right to the watt-hour.
                file.Time(record.Start).Text(record.Setup.Participants[i].Name).Text(device.Name)
                    .Number(device.WattHours / 1000, 9).Number(device.Level, Decimals).EndRow();
            }
        }
    }

    private static void WriteFrequency(CsvWriter file, SlotRecord record)
    {
        var frequency = record.Frequency.GetValueOrDefault();
        file.Time(record.Start).Number(frequency.Hertz, Decimals).Number(frequency.HertzWithout, Decimals)
            .Number(frequency.Response.KilowattHours).EndRow();
    }

    private static void WriteFeeder(CsvWriter file, SlotRecord record)
    {
        var feeder = record.Feeder.GetValueOrDefault();
        file.Time(record.Start).Number(feeder.MinVoltage, Decimals).Number(feeder.MaxVoltage, Decimals)
            .Number(feeder.MaxLoading, Decimals).Number(feeder.LossKilowatts, Decimals)
            .Number(feeder.Violations).EndRow();
    }
}
