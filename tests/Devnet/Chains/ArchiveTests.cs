using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Auditing;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;

namespace Exchange.Tests.Devnet.Chains;

public sealed class ArchiveTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Slots_that_Anvil_has_dropped_are_audited_from_the_folder_even_after_a_crash()
    {
        var folder = new ExchangeFolder(_scratch.Folder);
        var options = new ChainOptions { StateFile = folder.ChainFile };
        await using (var first = await TestChain.StartAsync(options))
        {
            var market = await TestMarket.DeployAsync(first.Chain, [new Participant("home")]);
            await market.WriteFolderAsync(folder.Root);
            await market.SettleAsync(0, 1000);
            await MineAsync(first, LogArchiver.BlocksKept);
            await first.Chain.SaveAsync(folder.ChainFile, Cancellation);

            // This slot reaches the archive but no saved state, so it must be gone after the restart.
            await market.SettleAsync(1, 7000);
            await MineAsync(first, LogArchiver.BlocksKept / 2);
        }

        await using var second = await TestChain.StartAsync(options);
        var deployment = folder.ReadDeployment() with { Rpc = second.Client.Url };
        var report = await AuditAsync(deployment);
        var withoutFolder = await Assert.ThrowsAsync<RefusedException>(
            () => AuditAsync(deployment with { Archive = null }));

        Assert.Equal((true, 1, 0.30m), (report.Ok, report.Slots, report.Bills["home"].Amount));
        Assert.Contains("dropped the market's first logs", withoutFolder.Message);
    }

    [Fact]
    public void A_page_that_is_being_written_is_left_out_and_a_changed_one_is_named()
    {
        var archive = new LogArchive(_scratch.PathOf("chain.logs"));
        var log = new Log(default, [Hash.Keccak("topic")], [1, 2], 5, Hash.Keccak("transaction"), 0) { CallData = [3] };
        archive.Append(20, [log], archive.Append(10, [log], 0));
        var bytes = File.ReadAllBytes(archive.File);

        File.WriteAllBytes(archive.File, bytes[..^1]);
        Assert.Equal(10, Assert.Single(archive.Pages()).LastBlock);

        bytes[^1]++;
        File.WriteAllBytes(archive.File, bytes);
        Assert.Equal(archive.File, Assert.Throws<BadInputException>(() => archive.Pages().ToList()).File);
    }

    private static async Task MineAsync(TestChain chain, int blocks)
    {
        for (var mined = 0; mined < blocks; mined += 256)
        {
            await chain.ControlAsync("anvil_mine", "0x100", "0x0");
            await chain.Chain.AdvanceToAsync(0, Cancellation);
        }
    }

    private static async Task<AuditReport> AuditAsync(Deployment deployment)
    {
        using var session = await MarketSession.OpenAsync(deployment, Cancellation);
        return await Auditor.AuditAsync(session, Cancellation);
    }
}
