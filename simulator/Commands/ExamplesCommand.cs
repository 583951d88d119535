using System.CommandLine;
using Exchange.Simulator.Examples;
using Exchange.Wallet.Terminal;
using Spectre.Console;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class ExamplesCommand
{
    public static Command Create()
    {
        var json = Output.JsonOption();
        var command = new Command("examples", "List the built-in scenarios.\nExample: exchange examples") { json };
        command.SetAction(request =>
        {
            if (request.GetValue(json))
            {
                Output.WriteJson(
                    new { Examples = Example.All.Select(example => new { example.Name, example.Description }) });
            }
            else
            {
                Print();
            }
        });
        return command;
    }

    private static void Print()
    {
        var table = new Table().Border(TableBorder.None).HideHeaders()
            .AddColumn("", column => column.NoWrap().PadRight(2))
            .AddColumn("");
        foreach (var example in Example.All)
        {
            table.AddRow(
                Output.Cell(example.Name, new Style(decoration: Decoration.Bold)), Output.Cell(example.Description));
        }

        Output.Results.Write(table);
        Output.Results.WriteLine();
        Output.Results.WriteLine(
            "Try one with 'exchange simulate NAME', or copy it to edit with 'exchange init NAME'.");
    }
}
