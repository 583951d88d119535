using System.CommandLine;
using Exchange.Node.Configuration;
using Exchange.Rules;
using Exchange.Simulator.Examples;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class InitCommand
{
    private const string NodeText = """
        # One member's node. Fill in the first three keys, then: exchange node start --config FILE
        rpc: http://127.0.0.1:8545
        exchange: ADDRESS  # of the exchange contract, from the market's operator
        key: .exchange/keys/default.json  # made by `exchange wallet new`

        # Without a site, the node only clears slots and places its owner's orders.
        # site:
        #   broker: mqtt://127.0.0.1:1883
        #   key: .exchange/keys/meter.json
        #   import: {topic: meter/import, unit: kWh}
        #   export: {topic: meter/export, unit: kWh}

        # strategy: {type: adaptive, floor: 0.10}

        # What your bill adds to the supplier's prices, so that the node bids on the whole cost.
        # tariff: {vat: 0.20, charges: [{name: network, per_kwh: 0.08, peers: 0.03}]}

        """;

    public static Command Create()
    {
        var example = new Argument<string?>("example")
        {
            Description = "One that 'exchange examples' lists. Default: the first.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var file = new Option<string>("--out")
        {
            Description = "The file to write, which must not exist yet. In a folder, it is scenario.yaml.",
            HelpName = "FILE",
            DefaultValueFactory = _ => ScenarioSource.UsualFile,
        };
        var node = new Option<bool>("--node") { Description = "Write node.yaml, for `exchange node start`." };
        var schema = new Option<bool>("--schema")
        {
            Description = "Also write its JSON Schema, from which editors complete and check keys.",
        };
        var json = Output.JsonOption();
        var command = new Command(
            "init", "Write a built-in scenario to a file, with its comments, to edit.\nExample: exchange init storm")
        {
            example, file, node, schema, json,
        };
        command.SetAction(request =>
        {
            var name = request.GetValue(example);
            var starter = request.GetValue(node) ? ForNode(name) : ForScenario(name);
            var wanted = request.GetResult(file) is { Implicit: false } ? request.GetRequiredValue(file) : starter.File;
            var path = Write(starter, wanted, request.GetValue(schema));
            if (request.GetValue(json))
            {
                Output.WriteJson(new { starter.Example, File = path });
            }
            else
            {
                Console.WriteLine(Output.Printable($"Wrote {path}. Edit it, then: exchange {starter.Command} {path}"));
            }
        });
        return command;
    }

    private static Starter ForScenario(string? name)
    {
        var example = name switch
        {
            null => Example.Default,
            _ when Path.GetExtension(name) is ".yaml" or ".yml" => throw new BadInputException(
                $"'{name}' is a file, where an example is expected.", $"To write to it, give --out {name}."),
            _ => Example.Get(name),
        };
        return new Starter(example.Name, example.Text, ScenarioSource.UsualFile, ScenarioSchema.Text, "simulate");
    }

    private static Starter ForNode(string? example) => example is null
        ? new Starter("node", NodeText, "node.yaml", NodeConfig.Schema, "node start --config")
        : throw new BadInputException("--node takes no example.", "To name the file, give --out.");

    private static string Write(Starter starter, string path, bool withSchema)
    {
        path = Directory.Exists(path) || Path.GetExtension(path) == ""
            ? Path.Combine(path, starter.File)
            : path;
        if (Path.Exists(path))
        {
            throw new RefusedException($"{path} already exists, and is left as it is. Name another file with --out.");
        }

        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
        using var writer = new StreamWriter(new FileStream(path, FileMode.CreateNew));
        if (withSchema)
        {
            var schemaFile = Path.ChangeExtension(starter.File, "schema.json");
            File.WriteAllText(Path.Combine(folder, schemaFile), starter.Schema());
            writer.Write($"# yaml-language-server: $schema={schemaFile}\n");
        }

        writer.Write(starter.Text);
        return path;
    }

    /// <summary>A file to start from, with its usual name, its schema, and the command that reads it.</summary>
    private sealed record Starter(string Example, string Text, string File, Func<string> Schema, string Command);
}
