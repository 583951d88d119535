using System.Security.Cryptography;
using System.Text.Json;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Files;

namespace Exchange.Devnet.Daemon;

/// <summary>
/// A devnet's files. Chain and simulation are saved atomically, in three steps: the chain is written to a draft file,
/// <c>devnet.json</c> is replaced (the commit), and the draft is renamed. <see cref="Recover"/> completes an
/// interrupted save if it was committed, and otherwise drops it.
/// </summary>
internal sealed class DevnetFolder(string name)
{
    private const string Backup = "Restore the whole folder from a backup, or start again with a new --dir.";

    /// <summary>As the user wrote it.</summary>
    public string Name => name;

    public ExchangeFolder Files { get; } = new(name.Length > 0
        ? Path.GetFullPath(name)
        : throw new BadInputException("Expected a folder.", file: "--dir"));

    public string StateFile => Files.DevnetFile;

    public string LockFile => PathOf("devnet.lock");

    public string LogFile => PathOf("devnet.log");

    public string ControlFile => PathOf("control.json");

    public string SecretFile => PathOf("secret.json");

    private string ChainDraft => PathOf("chain.next.json");

    /// <summary>A command of <c>devnet</c> as it must be typed for this folder.</summary>
    public string Command(string verb) => new ExchangeFolder(name).DevnetCommand(verb);

    /// <summary>What there is to resume, if anything. Call it with the lock held.</summary>
    /// <exception cref="BadInputException">A file is damaged or missing. Nothing has been changed then.</exception>
    public SavedDevnet? Recover()
    {
        if (!File.Exists(StateFile))
        {
            return Files.HasDeployment || File.Exists(Files.ChainFile) || Directory.Exists(PathOf("nodes"))
                ? throw new BadInputException("The folder holds a market, but this file is missing.", Backup, StateFile)
                : null;
        }

        var saved = SafeFile.ReadJson<SavedDevnet>(StateFile, SavedDevnet.CurrentFormat);
        if (saved.Checkpoint is not { } checkpoint)
        {
            ClearFalseStart();
            return null;
        }

        if (HashOf(checkpoint.World) != checkpoint.WorldSha256)
        {
            throw new BadInputException(
                "The file is damaged: its world does not match its checksum.", Backup, StateFile);
        }

        if (checkpoint.ChainSha256 is { } hash)
        {
            RecoverChain(hash);
        }

        RemoveDrafts();
        Files.WriteDeployment(checkpoint.Deployment);
        return saved;
    }

    /// <summary>Refuses to resume without a key file, since a new key would not be in the registry.</summary>
    public void RequireKeys(IEnumerable<Participant> participants)
    {
        var missing = participants
            .SelectMany(member => new[] { Files.Keys.PathOf(member.Name), Files.Meters.PathOf(member.Name) })
            .Concat(new[] { ExchangeFolder.Operator, "supplier", "oracle" }.Select(Files.Roles.PathOf))
            .FirstOrDefault(key => !File.Exists(key));
        if (missing is not null)
        {
            throw new BadInputException("This key is missing.", Backup, missing);
        }
    }

    /// <summary>
    /// Marks the folder as a devnet's before anything is deployed, so that a failed first start is recognised.
    /// </summary>
    public void Claim(SavedDevnet devnet) => SafeFile.WriteJson(StateFile, devnet);

    public async Task SaveAsync(SavedDevnet devnet, int slots, string world, Deployment deployment, LocalChain? chain)
    {
        // An earlier save may have failed after its commit.
        if (File.Exists(ChainDraft)
            && SafeFile.ReadJson<SavedDevnet>(StateFile, SavedDevnet.CurrentFormat).Checkpoint?.ChainSha256 is { } last)
        {
            RecoverChain(last);
        }

        await (chain?.SaveAsync(ChainDraft, CancellationToken.None) ?? Task.CompletedTask);
        using var document = JsonDocument.Parse(world);
        var root = document.RootElement;
        var checkpoint =
            new Checkpoint(slots, deployment, chain is null ? null : HashOf(ChainDraft), HashOf(root), root);
        SafeFile.WriteJson(StateFile, devnet with { Checkpoint = checkpoint });
        if (chain is not null)
        {
            File.Move(ChainDraft, Files.ChainFile, overwrite: true);
        }
    }

    private static string HashOf(JsonElement world) =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(world)));

    private static string? HashOf(string path)
    {
        using var stream = File.Exists(path) ? File.OpenRead(path) : null;
        return stream is null ? null : Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    private string PathOf(string file) => Path.Combine(Files.Root, file);

    private void RecoverChain(string hash)
    {
        if (HashOf(ChainDraft) == hash)
        {
            File.Move(ChainDraft, Files.ChainFile, overwrite: true);
        }
        else if (HashOf(Files.ChainFile) is var found && found != hash)
        {
            var fault = found is null ? "missing" : "damaged, or not the one that was saved with devnet.json";
            throw new BadInputException($"The saved chain is {fault}.", Backup, Files.ChainFile);
        }
    }

    /// <summary>A devnet that never came up has nothing to keep but its keys.</summary>
    private void ClearFalseStart()
    {
        if (File.Exists(Files.ChainFile))
        {
            throw new BadInputException("The file is damaged: it does not know the saved chain.", Backup, StateFile);
        }

        RemoveDrafts();
        File.Delete(Files.DeploymentFile);
        File.Delete(ExchangeFolder.ArchiveBeside(Files.ChainFile).File);
        if (Directory.Exists(PathOf("nodes")))
        {
            Directory.Delete(PathOf("nodes"), recursive: true);
        }
    }

    private void RemoveDrafts()
    {
        File.Delete(ChainDraft);
        Array.ForEach(Directory.GetFiles(Files.Root, ".????????.???.tmp"), File.Delete);
    }
}
