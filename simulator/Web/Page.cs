using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Web;

/// <summary>
/// One HTML document that holds its script, style and data, and whose policy lets it load nothing else.
/// </summary>
public sealed class Page
{
    private Page(string html, string policy, object? data) => (Html, Policy, Data) = (html, policy, data);

    /// <summary>The spelling of all JSON that pages read.</summary>
    public static JsonSerializerOptions JsonStyle { get; } = new(Output.JsonStyle) { WriteIndented = false };

    public string Html { get; }

    /// <summary>What its script starts with.</summary>
    public object? Data { get; }

    /// <summary>Its content security policy, which the document also states itself.</summary>
    public string Policy { get; }

    /// <param name="view">The folder of Web/src that the bundle was built from.</param>
    /// <param name="title">What the browser's tab shows.</param>
    /// <param name="data">What the script starts with.</param>
    /// <param name="live">Whether it may call the server that it came from.</param>
    public static Page Of(string view, string title, object? data = null, bool live = false)
    {
        var (script, style) = (Bundle($"{view}.js"), Bundle($"{view}.css"));
        var policy = $"default-src 'none'; script-src {Hash(script)}; style-src {Hash(style)}; img-src data:; "
            + $"base-uri 'none'; form-action 'none'{(live ? "; connect-src 'self'" : "")}";

        // Only '<' can end a script element early, and in JSON it stands only inside strings.
        var json = JsonSerializer.Serialize(data, JsonStyle).Replace("<", "\\u003c", StringComparison.Ordinal);
        var html = $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <link rel="icon" href="data:,">
            <style>{style}</style>
            </head>
            <body>
            <noscript>This page draws itself with JavaScript. Open it in a web browser with scripts allowed.</noscript>
            <script type="application/json" id="data">{json}</script>
            <script>{script}</script>
            </body>
            </html>

            """;
        return new Page(html, policy, data);
    }

    /// <summary>Shows a file or an address in the user's browser, or says where to find it.</summary>
    public static void Show(Uri address)
    {
        // xdg-open is named so that its own complaints, and a browser's, do not land in the command's output.
        var start = OperatingSystem.IsLinux()
            ? new ProcessStartInfo("sh", ["-c", "command -v xdg-open >/dev/null || exit 1; "
                + "xdg-open \"$0\" </dev/null >/dev/null 2>&1 &", address.AbsoluteUri])
            : new ProcessStartInfo(address.AbsoluteUri) { UseShellExecute = true };
        try
        {
            using var process = Process.Start(start);
            if (!OperatingSystem.IsLinux() || process is null || !process.WaitForExit(2000) || process.ExitCode == 0)
            {
                return;
            }
        }
        catch (Win32Exception)
        {
            // Reported below, like a missing xdg-open.
        }

        Output.Warn($"No browser could be started. Open {address.AbsoluteUri} yourself.");
    }

    /// <summary>Writes the page, and with <paramref name="open"/> shows it.</summary>
    /// <param name="folder">Where <c>report.html</c> goes; null for a new temporary folder.</param>
    /// <param name="open">Whether to start a browser on it.</param>
    /// <returns>The file's full path.</returns>
    public string SaveAsReport(string? folder, bool open)
    {
        var place = folder is null ? Directory.CreateTempSubdirectory("exchange-") : Directory.CreateDirectory(folder);
        var path = Path.Combine(place.FullName, "report.html");
        File.WriteAllText(path, Html);
        if (open)
        {
            var escaped = path.Replace("%", "%25", StringComparison.Ordinal);
            Show(new UriBuilder(Uri.UriSchemeFile, "") { Path = escaped }.Uri);
        }

        return path;
    }

    private static string Bundle(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream($"Web/{name}")
            ?? throw new InvalidOperationException($"The bundle {name} is not embedded."));
        return reader.ReadToEnd();
    }

    private static string Hash(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";
}
