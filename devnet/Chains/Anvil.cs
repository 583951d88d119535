using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Exchange.Rules;

namespace Exchange.Devnet.Chains;

/// <summary>Finds or installs Anvil, and knows its command line.</summary>
internal static class Anvil
{
    private const string Version = "1.7.1";
    private const string GasCapOption = "--enable-tx-gas-limit";

    private const string Remedy =
        "Install Node.js 20 or later (https://nodejs.org), or put Foundry's anvil on the PATH (https://getfoundry.sh). "
        + "`exchange simulate` gives the same bills and needs neither.";

    public static async Task<ProcessStartInfo> DescribeAsync(
        ChainOptions options, long genesisTime, CancellationToken cancellation)
    {
        List<string> arguments =
        [
            "--host", "127.0.0.1", "--port", $"{options.Port}", "--timestamp", $"{genesisTime}", "--color", "never",
            "--accounts", "1", "--no-cors", "--no-request-size-limit", GasCapOption,

            // Otherwise Anvil keeps every block's transactions in memory, and its state in temporary files.
            "--prune-history", "16", "--transaction-block-keeper", $"{LogArchiver.BlocksKept}",
        ];
        if (options.BlockTime is { } interval)
        {
            arguments.AddRange("--block-time", interval.TotalSeconds.ToString(CultureInfo.InvariantCulture));
        }

        var start = new ProcessStartInfo(await LocateAsync(cancellation), arguments);
        start.Environment["FOUNDRY_DISABLE_NIGHTLY_WARNING"] = "1";
        return start;
    }

    private static async Task<string> LocateAsync(CancellationToken cancellation)
    {
        if (ChildProcess.FindOnPath("anvil") is { } found && await EnforcesGasCapAsync(found, cancellation))
        {
            return found;
        }

        var package = $"@foundry-rs/anvil-{Platform()}";
        var folder = await NpmCache.InstallAsync(package, Version, Remedy, cancellation);
        var program = Path.Combine(folder, "node_modules", package, "bin", "anvil");
        if (OperatingSystem.IsWindows())
        {
            return program + ".exe";
        }

        if (File.GetUnixFileMode(program) is var mode && !mode.HasFlag(UnixFileMode.UserExecute))
        {
            File.SetUnixFileMode(program, mode | UnixFileMode.UserExecute);
        }

        return program;
    }

    /// <summary>Tells a recent Anvil from an old one, and from other programs of that name.</summary>
    private static async Task<bool> EnforcesGasCapAsync(string program, CancellationToken cancellation)
    {
        var knowsOption = false;
        await using var help = new ChildProcess(
            new ProcessStartInfo(program, ["--help"]),
            line => knowsOption |= line.Contains(GasCapOption, StringComparison.Ordinal));
        await help.Exited.WaitAsync(cancellation);
        return knowsOption;
    }

    private static string Platform() => RuntimeInformation.OSArchitecture switch
    {
        Architecture.X64 when OperatingSystem.IsLinux() => "linux-amd64",
        Architecture.Arm64 when OperatingSystem.IsLinux() => "linux-arm64",
        Architecture.X64 when OperatingSystem.IsMacOS() => "darwin-amd64",
        Architecture.Arm64 when OperatingSystem.IsMacOS() => "darwin-arm64",
        Architecture.X64 when OperatingSystem.IsWindows() => "win32-amd64",
        _ => throw new RefusedException(
            $"npm has no Anvil for {RuntimeInformation.RuntimeIdentifier}. Put Foundry's anvil on the PATH, or use "
            + "--chain hardhat. `exchange simulate` gives the same bills and needs neither."),
    };
}
