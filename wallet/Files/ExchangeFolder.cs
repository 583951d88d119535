using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Keys;

namespace Exchange.Wallet.Files;

/// <summary>The folder that <c>--dir</c> names: keys, and the deployment that they are used with.</summary>
public sealed class ExchangeFolder(string root)
{
    public const string Default = ".exchange";

    /// <summary>The name of the operator's key among <see cref="Roles"/>.</summary>
    public const string Operator = "operator";

    public string Root { get; } = root;

    /// <summary>Owners' keys, under their participants' names.</summary>
    public KeyRing Keys { get; } = new(Path.Combine(root, "keys"));

    /// <summary>Meters' keys, under their participants' names.</summary>
    public KeyRing Meters { get; } = new(Path.Combine(root, "meters"));

    /// <summary>
    /// The keys of the operator, suppliers and oracle, apart so that no participant's name can take one.
    /// </summary>
    public KeyRing Roles { get; } = new(Path.Combine(root, "roles"));

    public string DeploymentFile => Path.Combine(Root, "deployment.json");

    /// <summary>Where a devnet saves its chain.</summary>
    public string ChainFile => Path.Combine(Root, "chain.json");

    /// <summary>Where the wallet notes the offers that it has shown.</summary>
    public string OffersFile => Path.Combine(Root, "offers.json");

    public bool HasDeployment => File.Exists(DeploymentFile);

    /// <summary>Where a devnet saves its scenario and its world.</summary>
    internal string DevnetFile => Path.Combine(Root, "devnet.json");

    internal bool HoldsDevnet => File.Exists(DevnetFile);

    /// <summary>The old logs of the chain that is saved in a file.</summary>
    public static LogArchive ArchiveBeside(string chainFile) =>
        new(Path.GetFullPath(Path.ChangeExtension(chainFile, "logs")));

    /// <summary>A command of <c>devnet</c> as it must be typed for this folder.</summary>
    public string DevnetCommand(string verb) => Root switch
    {
        Default => $"`exchange devnet {verb}`",
        _ when Root.Contains(' ') => $"`exchange devnet {verb} --dir \"{Root}\"`",
        _ => $"`exchange devnet {verb} --dir {Root}`",
    };

    /// <exception cref="BadInputException">There is none, or it is damaged.</exception>
    public Deployment ReadDeployment()
    {
        if (!HasDeployment)
        {
            throw new BadInputException(
                $"There is no market in {Root}.",
                "Start one with `exchange devnet up`, name its folder with --dir, or give --rpc and --exchange.");
        }

        var stored = SafeFile.ReadJson<Deployment>(DeploymentFile, Deployment.CurrentFormat);
        var rpc = ChainClient.ParseUrl(stored.Rpc.OriginalString, DeploymentFile);
        return stored with { Rpc = rpc, Archive = ArchiveBeside(ChainFile) };
    }

    public void WriteDeployment(Deployment deployment) => SafeFile.WriteJson(DeploymentFile, deployment);
}
