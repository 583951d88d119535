using System.CommandLine;
using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.Commands;

/// <summary>The options of a command that settle what a data file leaves open.</summary>
internal sealed class DataFileOptions
{
    private static readonly (string Key, string Value, string Description)[] s_settings =
    [
        ("timezone", "ZONE", "The zone of times without an offset, such as Europe/Berlin or +10:00."),
        ("unit", "UNIT", "The unit, where the file has none: kWh, Wh, kW, W, EUR/MWh, ct/kWh and others."),
        ("meter", "NAME", "Which of several meters, zones or participants to read; 'all' adds them up."),
        ("dates", "day-first|month-first", "How to read 01/02/2026."),
        ("stamps", "start|end", "Which end of its interval a time marks."),
        ("decimal", "point|comma", "The decimal mark, where 1,234 could be either."),
        ("values", "interval|counter", "Whether values are each interval's energy or a running total."),
        ("positive", "import|export", "What a positive value is in a signed column."),
        ("repair", "dead|spikes|all", "Treat dead stretches or spikes as gaps."),
    ];

    private readonly Option<string>[] _settings = Array.ConvertAll(s_settings, setting =>
        new Option<string>($"--{setting.Key}") { HelpName = setting.Value, Description = setting.Description });

    private readonly Option<string[]> _columns = new("--columns", "--column")
    {
        HelpName = "ROLE=HEADING",
        Description = "What a column holds, as in --columns export=Surplus. Repeatable.",
    };

    public void AddTo(Command command) => Array.ForEach([.. _settings, _columns], (Option one) => command.Add(one));

    public ReadOptions Read(ParseResult request)
    {
        var options = _settings.Aggregate(new ReadOptions(), (options, setting) =>
            request.GetValue(setting) is { } value ? options.With(setting.Name[2..], value) : options);
        return (request.GetValue(_columns) ?? []).Aggregate(options, Map);
    }

    private static ReadOptions Map(ReadOptions options, string mapping) =>
        mapping.Split('=', 2) is [var role, var heading]
        ? options.With($"columns.{role}", heading)
        : throw new BadInputException(
            $"'{mapping}' maps no column.", "Write ROLE=HEADING, as in import=Usage.", "--columns");
}
