using System.Diagnostics;

namespace Exchange.Tests.Support;

/// <summary>Foundry's <c>cast</c>, as an independent client.</summary>
internal static class Foundry
{
    /// <summary>Runs <c>cast</c> and gives its output. Skips the test where the npm tools are not installed.</summary>
    public static async Task<string> CastAsync(params string[] arguments)
    {
        var packages = Path.Combine(Checkout.Root, "contracts/solidity/node_modules/@foundry-rs");
        Assert.SkipUnless(Directory.Exists(packages), "cast is absent: run `npm ci` in contracts/solidity.");
        var program = Path.Combine(Directory.GetDirectories(packages, "cast-*")[0], "bin", "cast");
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["NO_PROXY"] = start.Environment["no_proxy"] = "127.0.0.1";
        var result = await Tool.FinishAsync(start);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output.Trim();
    }
}
