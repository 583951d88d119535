using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Keys;

namespace Exchange.Devnet.ChainMarket;

/// <summary>The keys of everyone in a simulated market.</summary>
internal sealed record MarketKeys(Key Operator, Key Supplier, Key Oracle, Key[] Owners, Key[] Meters)
{
    /// <summary>
    /// Reads them from a folder and makes those that are missing. With no folder they live in memory only.
    /// </summary>
    public static MarketKeys Open(ExchangeFolder? folder, IReadOnlyList<Participant> participants)
    {
        var (owners, meters) = (new Key[participants.Count], new Key[participants.Count]);
        for (var i = 0; i < participants.Count; i++)
        {
            owners[i] = Take(folder?.Keys, participants[i].Name);
            meters[i] = Take(folder?.Meters, participants[i].Name);
        }

        var roles = folder?.Roles;
        return new MarketKeys(
            Take(roles, ExchangeFolder.Operator), Take(roles, "supplier"), Take(roles, "oracle"), owners, meters);
    }

    private static Key Take(KeyRing? ring, string name) => ring?.UnlockOrCreate(name) ?? Key.Generate();
}
