using Microsoft.Playwright;

namespace Exchange.Tests.Simulator.Web;

/// <summary>The Chromium that is installed on this machine; Playwright downloads none.</summary>
internal static class SystemChromium
{
    public const string Missing = "No Chromium is on the PATH, and EXCHANGE_CHROMIUM names none.";

    private static readonly string[] s_names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    public static string? Executable { get; } = Environment.GetEnvironmentVariable("EXCHANGE_CHROMIUM")
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => s_names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    public static Task<IBrowser> LaunchAsync(IPlaywright playwright) => playwright.Chromium.LaunchAsync(new()
    {
        ExecutablePath = Executable,
        Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
    });
}
