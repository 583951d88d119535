using System.Numerics;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>What an auction contract makes of a solution that it accepts, as in a <see cref="Clearing"/>.</summary>
public sealed record AuctionVerdict(Energy[] Filled, Money[] Paid, ZoneResult[] Zones, Money Fees);

/// <summary>A deployed <c>IAuction</c>, which judges clearings for one market's rules and zones.</summary>
public sealed class AuctionContract(ChainClient chain, Address address, MarketRules rules, IReadOnlyList<Zone> zones)
{
    private const string Function = "check";

    private readonly Artifact _artifact = ArtifactOf(rules.Mechanism);

    public Address Address => address;

    public static Artifact ArtifactOf(Mechanism mechanism) => Artifact.Named($"{mechanism}Auction");

    public static async Task<Address> DeployAsync(
        ISender sender, Mechanism mechanism, CancellationToken cancellation) =>
        (await sender.SendAsync(ArtifactOf(mechanism).Create(), cancellation)).Created!.Value;

    /// <summary>The call that has a solution judged. It takes what <see cref="Auction.Clear"/> takes.</summary>
    public ContractCall Check(Book book, IReadOnlyList<Link> links, Slot slot, Price poolPrice, byte[] solution)
    {
        var terms = (
            slot,
            rules.Ties == TieRule.Equal,
            rules.EmergencyCap,
            poolPrice,
            rules.PoolService == PoolService.Whole,
            rules.Seed,
            links.Select(ZoneTerms));
        var call = _artifact.Call(address, Function, terms, solution, book.Entries.ToArray().Select(TradeLine.WordOf));
        return call with { Gas = ContractCall.GasCap };
    }

    /// <summary>Runs a call of <see cref="Check"/> without a transaction.</summary>
    /// <exception cref="RevertedException">The solution is not the right one.</exception>
    public async Task<AuctionVerdict> JudgeAsync(ContractCall check, CancellationToken cancellation)
    {
        var answer = _artifact.DecodeAnswer(Function, await chain.CallAsync(check, null, null, cancellation));
        BigInteger[] fills = [.. answer[0].Items.Select(fill => fill.Number)];
        return new AuctionVerdict(
            [.. fills.Select(fill => new Energy((long)(fill & uint.MaxValue)))],
            [.. fills.Select(fill => new Money((Int128)(fill >> 32)))],
            [.. answer[1].Items.Select(Structs.ReadZoneResult)],
            answer[2].Money);
    }

    private (int Parent, Energy Up, Energy Down, Price Fee) ZoneTerms(Link link, int zone) => (
        zones[zone].Parent == Zone.NoParent ? zone : zones[zone].Parent,
        link.Cut ? Energy.Zero : link.Up,
        link.Cut ? Energy.Zero : link.Down,
        link.Fee);
}
