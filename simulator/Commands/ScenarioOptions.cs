using System.CommandLine;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Commands;

/// <summary>The argument and option by which every command names and changes a scenario.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ScenarioOptions
{
    /// <summary>Adds them to a command.</summary>
    public ScenarioOptions(Command command)
    {
        command.Arguments.Add(Scenario);
        command.Options.Add(Set);
    }

    public Argument<string?> Scenario { get; } = new("scenario")
    {
        Description = "A YAML file, a built-in example, or a folder of meter files. Default: the first example.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public Option<string[]> Set { get; } = new("--set")
    {
        Description = "Change a key, as in tariff.import=0.30 or participants.home.count=500. Repeatable.",
        HelpName = "KEY=VALUE",
    };

    public ScenarioSource SourceOf(ParseResult request)
    {
        // The parser takes an unknown option for the argument.
        var scenario = request.GetValue(Scenario);
        if (scenario is ['-', '-', ..] && !Path.Exists(scenario))
        {
            var known = request.CommandResult.Command.Options.Select(option => option.Name);
            throw new Rules.BadInputException($"There is no option '{scenario}'.", Spelling.Suggest(scenario, known));
        }

        // In '--set KEY VALUE' the value passes for the scenario, so the assignments are checked first.
        var assignments = Array.ConvertAll(request.GetValue(Set) ?? [], text => Assignment.Parse(text));
        return assignments.Aggregate(ScenarioSource.Find(scenario), (source, assignment) => source.With(assignment));
    }
}
