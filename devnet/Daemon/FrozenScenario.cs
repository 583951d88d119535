using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Scenarios;

namespace Exchange.Devnet.Daemon;

/// <summary>The scenario as a devnet began with it, so that editing the file later cannot change the past.</summary>
/// <param name="Text">Its YAML.</param>
/// <param name="File">What messages call it.</param>
/// <param name="Folder">Where its paths start.</param>
/// <param name="DefaultName">Its name if it sets none.</param>
/// <param name="WorkingFolder">Where the command was typed, from which relative paths count.</param>
/// <param name="Sets">Each <c>--set</c>.</param>
/// <param name="Resizing">The assignments that <c>--nodes</c> came to.</param>
internal sealed record FrozenScenario(
    string Text, string File, string Folder, string DefaultName, string WorkingFolder, string[] Sets, string[] Resizing)
{
    public static FrozenScenario Of(ScenarioSource source, string[] sets) =>
        new(source.Text, source.File, source.Folder, source.DefaultName, Environment.CurrentDirectory, sets, []);

    /// <summary>Loads a new devnet's scenario, with so many participants if that is given.</summary>
    public static (FrozenScenario Frozen, Scenario Scenario) Begin(UpRequest request)
    {
        var (frozen, scenario) = (Of(request.Source, request.Sets), request.Source.Load());
        if (request.Nodes is { } nodes)
        {
            frozen = frozen with { Resizing = [.. Headcount.AssignmentsFor(scenario, nodes, "--nodes")] };
            scenario = frozen.Resize(scenario.Source, nodes);
        }

        Simulation.Check(scenario);
        return (frozen, scenario);
    }

    /// <summary>Refuses a request for another devnet than this. What it leaves out is taken to be the same.</summary>
    public void RequireSame(UpRequest request, int nodes, string folder)
    {
        var difference = request switch
        {
            { NamesScenario: true } when !IsSame(request.Source) =>
                $"another scenario, or an earlier text of it ({File})",
            { Sets.Length: > 0 } when !request.Sets.SequenceEqual(Sets) =>
                Sets.Length == 0 ? "no --set" : $"--set {string.Join(" --set ", Sets)}",
            { Nodes: { } wanted } when wanted != nodes => $"{nodes} nodes",
            _ => null,
        };
        if (difference is not null)
        {
            throw new BadInputException(
                $"The devnet in {folder} began with {difference}.",
                "Resume it with a plain `exchange devnet up`, or start another with a new --dir.");
        }
    }

    public Scenario Load() =>
        (ScenarioSource.FromText(Text, Folder, File) with { DefaultName = DefaultName })
            .With(Sets).With(Resizing).Load();

    // Every folder of meter files has the same text.
    private bool IsSame(ScenarioSource source) =>
        source.Text == Text && (source.File != source.Folder || source.DefaultName == DefaultName);

    private Scenario Resize(ScenarioSource source, int nodes)
    {
        try
        {
            var scenario = source.With(Resizing).Load();
            return scenario.Participants.Count == nodes
                ? scenario
                : throw new BadInputException($"It comes to {scenario.Participants.Count}.");
        }
        catch (BadInputException error)
        {
            throw new BadInputException(
                $"The scenario cannot have {nodes} participants. {error.Cause}",
                "Leave --nodes out, and change a group with --set participants.NAME.count=N.",
                "--nodes");
        }
    }
}
