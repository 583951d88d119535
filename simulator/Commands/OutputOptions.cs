using System.CommandLine;
using Exchange.Rules;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

/// <summary>Where the result of a run or a sweep goes.</summary>
/// <param name="Json">Whether standard output gets JSON in place of a table.</param>
/// <param name="Folder">Where the files go; null for none.</param>
/// <param name="Trace">Whether they include a row for each participant and device in each slot.</param>
/// <param name="Open">Whether to show the report in the browser.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Destination(bool Json, string? Folder, bool Trace, bool Open);

/// <summary>The options that make a <see cref="Destination"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class OutputOptions
{
    private readonly Option<bool> _json = Output.JsonOption();

    private readonly Option<string> _out = new("--out")
    {
        Description = "Write report.html, summary.json and CSV tables into this folder.",
        HelpName = "DIR",
    };

    private readonly Option<bool> _open = new("--open") { Description = "Show the report in the browser." };

    private readonly Option<bool>? _trace;

    /// <summary>Adds them to a command.</summary>
    public OutputOptions(Command command, bool canTrace = true)
    {
        command.Options.Add(_out);
        if (canTrace)
        {
            _trace = new("--trace")
            {
                Description = "With --out, add a row for each participant and device in each slot.",
            };
            command.Options.Add(_trace);
        }

        command.Options.Add(_open);
        command.Options.Add(_json);
    }

    public Destination DestinationOf(ParseResult request)
    {
        var (folder, open) = (request.GetValue(_out), request.GetValue(_open));
        var trace = _trace is not null && request.GetValue(_trace);
        if (folder is not null && (string.IsNullOrWhiteSpace(folder) || File.Exists(folder)))
        {
            throw new BadInputException($"'{folder}' is not a folder.", "Name a new or existing folder.", "--out");
        }

        if (trace && folder is null)
        {
            throw new BadInputException("The trace is written to files.", "Add --out DIR.", "--trace");
        }

        folder ??= open ? Directory.CreateTempSubdirectory("exchange-report-").FullName : null;
        return new Destination(request.GetValue(_json), folder, trace, open);
    }
}
