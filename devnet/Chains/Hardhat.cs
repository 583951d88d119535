using System.Diagnostics;
using Exchange.Rules;
using Exchange.Wallet.Files;

namespace Exchange.Devnet.Chains;

/// <summary>Installs Hardhat, and starts its network with the configuration that lies beside this file.</summary>
internal static class Hardhat
{
    private const string Version = "2.29.1";
    private const string Configuration = "hardhat.config.cjs";

    private const string Remedy =
        "Install Node.js 20 or later (https://nodejs.org). "
        + "`exchange simulate` gives the same bills and needs no chain.";

    public static async Task<ProcessStartInfo> DescribeAsync(
        ChainOptions options, long genesisTime, CancellationToken cancellation)
    {
        var node = ChildProcess.FindOnPath("node") ?? throw new RefusedException($"Hardhat needs Node.js. {Remedy}");
        var folder = await NpmCache.InstallAsync("hardhat", Version, Remedy, cancellation);
        await using var embedded = typeof(Hardhat).Assembly.GetManifestResourceStream(Configuration)!;
        SafeFile.Replace(Path.Combine(folder, Configuration), embedded.CopyTo);

        var program = Path.Combine(folder, "node_modules", "hardhat", "internal", "cli", "cli.js");
        string[] arguments = [program, "node", "--hostname", "127.0.0.1", "--port", $"{options.Port}"];
        var start = new ProcessStartInfo(node, arguments) { WorkingDirectory = folder };
        start.Environment["EXCHANGE_GENESIS_TIME"] = $"{genesisTime}";
        start.Environment["HARDHAT_DISABLE_TELEMETRY_PROMPT"] = "true";
        start.Environment["NO_COLOR"] = "1";
        return start;
    }
}
