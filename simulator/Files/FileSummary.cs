using System.Text.Json.Serialization;
using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>What <c>exchange inspect</c> reports. Totals are taken before any gap is filled.</summary>
public sealed class FileSummary
{
    private const JsonIgnoreCondition IfAbsent = JsonIgnoreCondition.WhenWritingNull;

    private readonly DataFile _file;

    public FileSummary(DataFile file)
    {
        _file = file;
        var (load, generation) = (Total(Channel.Load), Total(Channel.Generation));
        (LoadKwh, GenerationKwh) = (load, generation);
        if (file.Kind != DataKind.Meter)
        {
            return;
        }

        var isMetered = file.Has(Channel.Import) || (file.Has(Channel.Export) && load is null);
        ImportKwh = isMetered ? Total(Channel.Import) ?? 0 : Excess(Channel.Load, Channel.Generation);
        ExportKwh = isMetered ? Total(Channel.Export) ?? 0 : Excess(Channel.Generation, Channel.Load);
    }

    public DataKind Kind => _file.Kind;

    public string Format => _file.Format;

    public decimal IntervalMinutes => Exact(_file.Interval.TotalMinutes);

    public int Intervals => _file.Coverage.Intervals;

    public string First => (_file.Written?.First ?? _file.Start).ToString();

    public string Last => (_file.Written?.Last ?? Instant.FromUnixTimeSeconds(_file.Coverage.LastStart)).ToString();

    /// <summary>How many intervals are missing between the first and the last.</summary>
    public long Gaps => _file.Coverage.Missing;

    public IEnumerable<Channel> Channels => _file.Channels;

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? ImportKwh { get; }

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? ExportKwh { get; }

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? LoadKwh { get; }

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? GenerationKwh { get; }

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? MeanPrice => Mean(Channel.Price, 9);

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? MinPrice => Extreme(Channel.Price, Math.Min);

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? MaxPrice => Extreme(Channel.Price, Math.Max);

    [JsonIgnore(Condition = IfAbsent)]
    [JsonPropertyName("irradiation_kwh_m2")]
    public decimal? Irradiation =>
        _file.Find(Channel.Ghi) is { } trace ? Exact(trace.Integrate().Sum / 3.6e6, 3) : null;

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? MeanTemperature => Mean(Channel.Temperature, 3);

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? MeanWind => Mean(Channel.Wind, 3);

    [JsonIgnore(Condition = IfAbsent)]
    public decimal? MeanValue => Mean(Channel.Value, 6);

    [JsonIgnore(Condition = IfAbsent)]
    public Station? Location => _file.Location;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool TypicalYear => _file.IsTypicalYear;

    public IReadOnlyList<string> Warnings => _file.Warnings;

    // Dividing by a one with many zeros drops trailing zeros.
    private static decimal Exact(double value, int decimals = 6) =>
        Math.Round((decimal)Math.Clamp(value, -1e27, 1e27), decimals) / 1.000000000000000000000000000m;

    private decimal? Total(Channel channel) => _file.Find(channel) is { } trace ? Exact(trace.Integrate().Sum) : null;

    private decimal? Mean(Channel channel, int decimals) =>
        _file.Find(channel)?.Integrate() is var (sum, seconds) ? Exact(sum / seconds, decimals) : null;

    private decimal? Extreme(Channel channel, Func<double, double, double> choose) => _file.Find(channel) is { } trace
        ? Exact(trace.Samples.ToArray().Select(sample => sample.Value).Aggregate(choose), 9)
        : null;

    /// <summary>By how much one side exceeds the other, interval by interval.</summary>
    private decimal Excess(Channel side, Channel other) =>
        (_file.Find(side), _file.Find(other)) is ({ } first, { } second)
        ? Exact(Trace.Combine(side, first, second, (a, b) => Math.Max(0, a - b)).Integrate().Sum)
        : Total(side) ?? 0;
}
