using System.Numerics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Terminal;
using Exchange.Wallet.Transactions;

namespace Exchange.Devnet.Chains;

/// <summary>Anvil or Hardhat as a child of this process, on the loopback address.</summary>
internal sealed partial class LocalChain : IChain
{
    private const int StateFormat = 1;

    /// <summary>The system contract of EIP-2935, which the market never reads.</summary>
    private static readonly Address s_blockHashHistory = Address.FromHex("0x0000F90827F1C53a10cb7A02335B175320002935");

    private static readonly TimeSpan s_startLimit = TimeSpan.FromMinutes(2);
    private static readonly BigInteger s_gasMoney = BigInteger.Pow(10, 24);

    private readonly DevelopmentRpc _rpc;
    private readonly ChildProcess _process;
    private readonly ChainKind _kind;
    private readonly long _genesisTime;
    private readonly string? _temporaryArchive;
    private LogArchiver? _archiver;

    private LocalChain(ChildProcess process, Uri url, ChainKind kind, long genesisTime, string? stateFile)
    {
        (_process, _kind, _genesisTime) = (process, kind, genesisTime);
        var archive = ExchangeFolder.ArchiveBeside(
            stateFile ?? Path.Combine(Path.GetTempPath(), $"exchange-{Guid.NewGuid():N}"));
        _temporaryArchive = stateFile is null ? archive.File : null;
        Client = new ChainClient(url, TimeSpan.FromSeconds(5)) { Archive = archive };
        _rpc = new DevelopmentRpc(Client);
    }

    public ChainClient Client { get; }

    public SenderOptions Sending => SenderOptions.Local;

    public bool ControlsTime => true;

    public int ProcessId => _process.Id;

    /// <summary>Completes when the chain's process ends, for whatever reason.</summary>
    public Task Exited => _process.Exited;

    public static async Task<LocalChain> StartAsync(ChainOptions options, CancellationToken cancellation)
    {
        var saved = File.Exists(options.StateFile)
            ? SafeFile.ReadJson<SavedChain>(options.StateFile, StateFormat)
            : null;
        var kind = saved?.Kind ?? options.Kind;
        var genesisTime = saved?.GenesisTime ?? TimeProvider.System.GetUtcNow().ToUnixTimeSeconds();
        var start = kind == ChainKind.Anvil
            ? await Anvil.DescribeAsync(options, genesisTime, cancellation)
            : await Hardhat.DescribeAsync(options, genesisTime, cancellation);

        var listening = new TaskCompletionSource<Uri>(TaskCreationOptions.RunContinuationsAsynchronously);
        var process = new ChildProcess(start, line =>
        {
            if (!listening.Task.IsCompleted && Listening().Match(line) is { Success: true } match)
            {
                listening.TrySetResult(new Uri($"http://{match.Groups[1].Value}"));
            }
        });
        try
        {
            await Task.WhenAny(listening.Task, process.Exited, Task.Delay(s_startLimit, cancellation));
            cancellation.ThrowIfCancellationRequested();
            if (!listening.Task.IsCompleted)
            {
                throw new RefusedException(process.LastOutput.Contains("in use", StringComparison.OrdinalIgnoreCase)
                    ? $"Port {options.Port} is in use. Stop what listens there, or choose another."
                    : $"{kind} did not start. `exchange simulate` needs no chain. {kind} said:\n{process.LastOutput}");
            }

            var chain = new LocalChain(process, await listening.Task, kind, genesisTime, options.StateFile);
            await chain.PrepareAsync(options, saved, cancellation);
            return chain;
        }
        catch
        {
            await process.DisposeAsync();
            throw;
        }
    }

    public async Task AdvanceToAsync(long time, CancellationToken cancellation)
    {
        var latest = await Client.LatestBlockAsync(cancellation);
        await (_archiver?.CatchUpAsync(latest.Number, cancellation) ?? Task.CompletedTask);
        if (latest.Time < time)
        {
            await _rpc.MineAsync(time, cancellation);
        }
    }

    public async Task FundAsync(IEnumerable<Address> accounts, CancellationToken cancellation)
    {
        foreach (var account in accounts)
        {
            await _rpc.SetBalanceAsync(account, s_gasMoney, cancellation);
        }
    }

    /// <summary>
    /// Writes state, recent blocks and clock to the options' state file, which holds either the old or the new at any
    /// instant. Older logs are in the archive beside it.
    /// </summary>
    public Task SaveAsync(string path, CancellationToken cancellation) => SafeFile.ReplaceAsync(path, async file =>
    {
        // The state grows to many megabytes, so it goes straight to the file, as the last field of a SavedChain.
        var head = JsonSerializer.SerializeToUtf8Bytes(
            new { Format = StateFormat, Kind = _kind, GenesisTime = _genesisTime, Archived = _archiver?.Mark },
            Output.JsonStyle);
        file.Write(head.AsSpan(..^1).TrimEnd("\r\n"u8));
        file.Write(",\n  \"state\": "u8);
        await _rpc.DumpStateAsync(file, cancellation);
        file.Write("\n}\n"u8);
    });

    public async ValueTask DisposeAsync()
    {
        await (_archiver?.DisposeAsync() ?? default);
        Client.Dispose();
        await _process.DisposeAsync();
        if (_temporaryArchive is not null)
        {
            File.Delete(_temporaryArchive);
        }
    }

    private async Task PrepareAsync(ChainOptions options, SavedChain? saved, CancellationToken cancellation)
    {
        await _rpc.StopLoggingAsync(cancellation);
        if (saved is not null)
        {
            try
            {
                await _rpc.LoadStateAsync(saved.State, cancellation);
            }
            catch (ChainRefusedException error)
            {
                throw new BadInputException(
                    $"The saved chain is damaged. {error.Message}.", "Restore it from a backup.", options.StateFile);
            }
        }

        if (_kind == ChainKind.Anvil && options.BlockTime is null)
        {
            // Anvil's clock starts again from the genesis block, whatever state it has loaded.
            var latest = await Client.LatestBlockAsync(cancellation);
            await _rpc.SetTimeAsync(latest.Time, cancellation);
            await _rpc.StopClockAsync(cancellation);

            // Anvil hashes the whole state for every block, and this contract would add a word to it each time.
            await _rpc.RemoveCodeAsync(s_blockHashHistory, cancellation);
        }

        _archiver = _kind == ChainKind.Anvil ? new LogArchiver(Client, Client.Archive!, saved?.Archived) : null;
    }

    [GeneratedRegex(@"(?:Listening on |server at http://)(127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();

    private sealed record SavedChain(
        int Format, ChainKind Kind, long GenesisTime, JsonElement State, ArchiveMark? Archived = null);
}
