using Exchange.Rules;
using Exchange.Simulator.Results;

namespace Exchange.Simulator.Report;

/// <summary>The running sums of a participant, a zone or the community within one interval.</summary>
internal struct IntervalSums
{
    private Account _account;
    private Energy _sharedIn;
    private Energy _sharedOut;
    private Energy _importAlone;
    private Energy _exportAlone;
    private Energy _unservedAlone;
    private Money _billAlone;
    private double _stored;
    private double _capacity;

    public readonly Energy Unserved => _account.Unserved;

    public readonly Energy UnservedAlone => _unservedAlone;

    public static IntervalSums Of(SlotRecord record, int participant)
    {
        var alone = record.AccountAloneOf(participant);
        ref readonly var site = ref record.Sites[participant];
        var shared = record.Sheet.Shared.Length > 0 ? record.Sheet.Shared[participant].Energy : Energy.Zero;
        return new IntervalSums
        {
            _account = record.AccountOf(participant).Paying(record.Charges[participant]),
            _sharedIn = Energy.Max(shared, Energy.Zero),
            _sharedOut = Energy.Max(-shared, Energy.Zero),
            _importAlone = alone.Import,
            _exportAlone = alone.Export,
            _unservedAlone = alone.Unserved,
            _billAlone = alone.Bill + record.ChargesAlone[participant],
            _stored = site.StoredKwh,
            _capacity = site.CapacityKwh,
        };
    }

    public void Add(in IntervalSums other)
    {
        _account += other._account;
        _sharedIn += other._sharedIn;
        _sharedOut += other._sharedOut;
        _importAlone += other._importAlone;
        _exportAlone += other._exportAlone;
        _unservedAlone += other._unservedAlone;
        _billAlone += other._billAlone;
        _stored += other._stored;
        _capacity += other._capacity;
    }

    /// <summary>Adds only the money, so that heat is on the bills but not among the electricity.</summary>
    public void Pay(in IntervalSums heat)
    {
        _account = _account.Paying(heat._account);
        _billAlone += heat._billAlone;
    }

    /// <summary>Writes the sums into the history's open interval.</summary>
    public readonly void WriteTo(History history, int row)
    {
        history.Set(Measure.Load, row, _account.Load.WattHours);
        history.Set(Measure.Generation, row, _account.Generation.WattHours);
        history.Set(Measure.Bought, row, _account.Bought.WattHours);
        history.Set(Measure.Sold, row, _account.Sold.WattHours);
        history.Set(Measure.SharedIn, row, _sharedIn.WattHours);
        history.Set(Measure.SharedOut, row, _sharedOut.WattHours);
        history.Set(Measure.Import, row, _account.Import.WattHours);
        history.Set(Measure.Export, row, _account.Export.WattHours);
        history.Set(Measure.Unserved, row, _account.Unserved.WattHours);
        history.Set(Measure.Curtailed, row, _account.Curtailed.WattHours);
        history.Set(Measure.UnservedAlone, row, _unservedAlone.WattHours);
        history.Set(Measure.Bill, row, (double)_account.Bill.Billionths);
        history.Set(Measure.BillAlone, row, (double)_billAlone.Billionths);
        if (_capacity > 0)
        {
            history.Set(Measure.Charge, row, 1000 * _stored / _capacity);
        }
    }

    /// <summary>Adds what only the load-balance chart needs, which is not drawn for one participant.</summary>
    public readonly void WriteGridAloneTo(History history, int row)
    {
        history.Set(Measure.ImportAlone, row, _importAlone.WattHours);
        history.Set(Measure.ExportAlone, row, _exportAlone.WattHours);
    }
}
