using System.CommandLine;
using System.Net;
using Exchange.Rules;
using Exchange.Simulator.Designer;
using Exchange.Simulator.Web;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class DesignCommand
{
    public static Command Create()
    {
        var scenario = new Argument<string?>("scenario")
        {
            Description = "A YAML file, new or existing; a built-in example; or a folder of meter files. "
                + "Default: scenario.yaml, which starts as the first example.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var port = new Option<int>("--port")
        {
            Description = "The port on 127.0.0.1. Default: a free one.",
            HelpName = "N",
        };
        var noOpen = new Option<bool>("--no-open") { Description = "Only print the address; start no browser." };
        var json = Output.JsonOption();
        var command = new Command(
            "design", "Edit and try a scenario in the browser.\nExample: exchange design village.yaml")
        {
            scenario, port, noOpen, json,
        };
        command.SetAction((request, cancellation) => ServeAsync(
            EditedScenarioFile.For(request.GetValue(scenario)),
            request.GetValue(port),
            open: !request.GetValue(noOpen) && !Console.IsOutputRedirected,
            request.GetValue(json),
            cancellation));
        return command;
    }

    private static async Task ServeAsync(
        EditedScenarioFile edited, int port, bool open, bool json, CancellationToken cancellation)
    {
        if (port is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
        {
            throw new BadInputException($"{port} is not a port.", $"Use 1 to {IPEndPoint.MaxPort}.", "--port");
        }

        var exists = edited.Read().Version is not null;
        var designer = new DesignerServer(edited);
        await using var server = await LoopbackServer.StartAsync(port, designer.Map, cancellation);
        if (json)
        {
            Output.WriteJson(new { Url = server.Address, edited.File });
        }
        else
        {
            Console.WriteLine($"Designer: {server.Address}");
            Console.WriteLine(
                Output.Printable($"{(exists ? "Editing" : "Save will create")} {edited.File}. Ctrl+C ends it."));
        }

        if (open)
        {
            Page.Show(server.Address);
        }

        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
