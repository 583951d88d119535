using System.Text.RegularExpressions;
using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Devnet.Books;

/// <summary>Reads one column of energies or prices in its heading's unit, within the market's range.</summary>
internal sealed partial class AmountColumn
{
    // What a spreadsheet adds to 0.1 + 0.2 is not worth a warning.
    private const decimal Noise = 0.000_01m;

    private readonly Table _table;
    private readonly string _column;
    private readonly decimal _scale;
    private readonly string _smallest;
    private readonly Action<string> _warn;
    private bool _warned;

    private AmountColumn(Table table, string column, decimal scale, string smallest, Action<string> warn) =>
        (_table, _column, _scale, _smallest, _warn) = (table, column, scale, smallest, warn);

    private string Name => _table.Heading(_column) ?? _column;

    public static AmountColumn OfEnergy(Table table, string column, Action<string> warn)
    {
        var scale = UnitOf(table, column) switch
        {
            "" or "kwh" => 1000m,
            "wh" => 1m,
            "mwh" => 1_000_000m,
            _ => throw UnknownUnit(table, column, "kWh, Wh or MWh"),
        };
        return new AmountColumn(table, column, scale, "watt-hours", warn);
    }

    public static AmountColumn OfPrice(Table table, string column, Action<string> warn)
    {
        var unit = UnitOf(table, column).Replace("per", "/", StringComparison.Ordinal).Split('/', 2);
        var scale = unit switch
        {
            [_] or [_, "kwh"] => 1_000_000m,
            [_, "mwh"] => 1000m,
            _ => throw UnknownUnit(table, column, "a currency per kWh or per MWh"),
        };
        return new AmountColumn(
            table, column, Cents().IsMatch(unit[0]) ? scale / 100 : scale, "millionths per kWh", warn);
    }

    public Energy ReadEnergy(TableRow row, Energy most) => new(Read(row, 0, most.WattHours));

    public Price ReadPrice(TableRow row, Price least) => new(Read(row, least.Millionths, Price.Limit.Millionths));

    public bool IsGiven(TableRow row) => row.OptionalText(_column) is not null;

    private static string UnitOf(Table table, string column) =>
        Bracketed().Match(table.Heading(column) ?? "").Groups[1].Value.Replace(" ", "").ToLowerInvariant();

    private static BadInputException UnknownUnit(Table table, string column, string known) =>
        new($"The unit of the column '{table.Heading(column)}' is not known.", $"Give it in {known}.", table.Path);

    [GeneratedRegex(@"[(\[]([^)\]]*)")]
    private static partial Regex Bracketed();

    [GeneratedRegex("^(c|ct|cts|¢|p|pence|rp\\.|rappen|[øö]re|.*cents?)$")]
    private static partial Regex Cents();

    private long Read(TableRow row, long least, long most)
    {
        var value = row.Number(_column);
        if (value < least / _scale || value > most / _scale)
        {
            throw row.Error(
                $"'{Name}' is {value}, which is {(least == 0 && value < 0 ? "negative" : "out of range")}.",
                $"Give a number from {least / _scale} to {most / _scale}.");
        }

        var whole = Math.Round(value * _scale, MidpointRounding.AwayFromZero);
        if (!_warned && Math.Abs(whole - (value * _scale)) > Noise)
        {
            _warned = true;
            _warn($"{_table.Path}, line {row.Line}: '{Name}' is rounded to whole {_smallest}, here and below.");
        }

        return (long)whole;
    }
}
