using System.CommandLine;

namespace Exchange.Devnet.Commands;

/// <summary>Prints scripts that ask the tool itself what may come next, so that they never go out of date.</summary>
internal static class CompletionCommand
{
    private const string Bash = """
        _exchange() {
            local line=${COMP_LINE:0:COMP_POINT}
            line=${line#* }
            # Options are offered only after a dash, so that the shell can offer files elsewhere.
            local unwanted='^[-/]'
            [[ $2 == -* ]] && unwanted='^(/|-[^-])'
            # Members choose their names, so a word is quoted and never expanded, as compgen would.
            local word
            COMPREPLY=()
            while IFS= read -r word; do
                [[ -n $word && $word == "$2"* ]] && COMPREPLY+=("$(printf %q "$word")")
            done < <(exchange "[suggest:${#line}]" "$line" | grep -Ev "$unwanted")
        }
        complete -o default -F _exchange exchange
        """;

    private const string Fish = """
        function __exchange
            set -l line (commandline -cp | string replace -r '^\S+ ' '')
            exchange "[suggest:"(string length -- "$line")"]" "$line"
        end
        complete -c exchange -a '(__exchange)'
        """;

    private const string PowerShell = """
        Register-ArgumentCompleter -Native -CommandName exchange -ScriptBlock {
            param($word, $command, $cursor)
            $line = "$command".PadRight($cursor).Substring(0, $cursor) -replace '^\S+ ', ''
            exchange "[suggest:$($line.Length)]" $line | Where-Object { $_.StartsWith($word) -and $_ -match '^[\w.-]+$' }
        }
        """;

    public static Command Create()
    {
        var shell = new Argument<string>("SHELL").AcceptOnlyFromAmong("bash", "zsh", "fish", "powershell");
        var command = new Command(
            "completion", "Print a shell's completion script. Example: source <(exchange completion bash)") { shell };
        command.SetAction(request => Console.Out.WriteLine(request.GetValue(shell) switch
        {
            "bash" => Bash,
            "zsh" => $"autoload -U +X bashcompinit && bashcompinit\n{Bash}",
            "fish" => Fish,
            _ => PowerShell,
        }));
        return command;
    }
}
