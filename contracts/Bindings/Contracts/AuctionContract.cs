using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.UniformAuctionAbi;

namespace Exchange.Bindings;

/// <summary>What an auction contract makes of a solution that it accepts, as in a <see cref="Clearing"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record AuctionVerdict(Energy[] Filled, Money[] Paid, ZoneResult[] Zones, Money Fees);

/// <summary>A deployed <c>IAuction</c>, which judges clearings for one market's rules and zones.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AuctionContract(ChainClient chain, Address address, MarketRules rules, IReadOnlyList<Zone> zones)
{
    public Address Address => address;

    public static Artifact ArtifactOf(Mechanism mechanism) =>
        Artifact.Named(mechanism == Mechanism.None ? "NoAuction" : $"{mechanism}Auction");

    public static Task<Address> DeployAsync(ISender sender, Mechanism mechanism, CancellationToken cancellation) =>
        sender.CreateAsync(new ContractCall(null, Hex.Decode(ArtifactOf(mechanism).Bytecode)), cancellation);

    /// <summary>The call that has a solution judged. It takes what <see cref="Auction.Clear"/> takes.</summary>
    public ContractCall Check(Book book, IReadOnlyList<Link> links, Slot slot, Price poolPrice, byte[] solution)
    {
        var terms = new AuctionTermsStruct(
            slot.Number,
            EqualTies: rules.Ties == TieRule.Equal,
            rules.EmergencyCap.Millionths,
            poolPrice.Millionths,
            WholeService: rules.PoolService == PoolService.Whole,
            rules.Seed,
            [.. links.Select(ZoneTerms)]);

        // All auctions share one interface, so the uniform auction's message serves for each.
        var check = new CheckFunction(terms, solution, [.. book.Entries.ToArray().Select(TradeLine.WordOf)]);
        return check.To(address) with { Gas = ContractCall.GasCap };
    }

    /// <summary>Runs a call of <see cref="Check"/> without a transaction.</summary>
    /// <exception cref="RevertedException">The solution is not the right one.</exception>
    public async Task<AuctionVerdict> JudgeAsync(ContractCall check, CancellationToken cancellation)
    {
        var output = CallData.Decode<CheckOutput>(await chain.CallAsync(check, null, null, cancellation));
        var (fills, outcomes, fees) = (output.Value1, output.Value2, output.Value3);
        return new AuctionVerdict(
            [.. fills.Select(fill => AsEnergy(fill & uint.MaxValue))],
            [.. fills.Select(fill => AsMoney(fill >> 32))],
            [.. outcomes.Select(Structs.Read)],
            AsMoney(fees));
    }

    private ZoneTermsStruct ZoneTerms(Link link, int zone) => new(
        Structs.ParentOf(zones[zone], zone),
        link.Cut ? 0 : link.Up.WattHours,
        link.Cut ? 0 : link.Down.WattHours,
        link.Fee.Millionths);
}
