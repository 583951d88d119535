using System.CommandLine;
using Exchange.Rules;
using Exchange.Simulator.Examples;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

public static class InitCommand
{
    private const string SchemaFile = "scenario.schema.json";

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
        var schema = new Option<bool>("--schema")
        {
            Description = $"Also write {SchemaFile}, from which editors complete and check keys.",
        };
        var json = Output.JsonOption();
        var command = new Command(
            "init", "Write a built-in scenario to a file, with its comments, to edit.\nExample: exchange init storm")
        {
            example, file, schema, json,
        };
        command.SetAction(request =>
        {
            var chosen = request.GetValue(example) switch
            {
                null => Example.Default,
                var name when Path.GetExtension(name) is ".yaml" or ".yml" => throw new BadInputException(
                    $"'{name}' is a file, where an example is expected.", $"To write to it, give --out {name}."),
                var name => Example.Get(name),
            };
            var path = Write(chosen, request.GetRequiredValue(file), request.GetValue(schema));
            if (request.GetValue(json))
            {
                Output.WriteJson(new { Example = chosen.Name, File = path });
            }
            else
            {
                Console.WriteLine(Output.Printable($"Wrote {path}. Edit it, then: exchange simulate {path}"));
            }
        });
        return command;
    }

    private static string Write(Example example, string path, bool withSchema)
    {
        path = Directory.Exists(path) || Path.GetExtension(path) == ""
            ? Path.Combine(path, ScenarioSource.UsualFile)
            : path;
        if (Path.Exists(path))
        {
            throw new RefusedException($"{path} already exists, and is left as it is. Name another file with --out.");
        }

        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
        using var writer = new StreamWriter(new FileStream(path, FileMode.CreateNew));
        if (withSchema)
        {
            File.WriteAllText(Path.Combine(folder, SchemaFile), ScenarioSchema.Text());
            writer.Write($"# yaml-language-server: $schema={SchemaFile}\n");
        }

        writer.Write(example.Text);
        return path;
    }
}
