using System.Buffers.Binary;
using System.Numerics;
using Exchange.Bindings.Events;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.SharingAbi;

namespace Exchange.Bindings;

/// <summary>A slot's sharing goes over all members up to three times. Only the last pass moves money.</summary>
internal enum SharingPass : byte
{
    Totals,
    Grants,
    Payment,
    Done,
}

/// <summary>How far a slot's sharing has come.</summary>
/// <param name="Pass">The present pass.</param>
/// <param name="Next">The first member that it has not reached.</param>
/// <param name="Members">One more than the highest number of a member that settled in time.</param>
internal readonly record struct SharingProgress(SharingPass Pass, int Next, int Members);

/// <summary>Sharing on the meters. <c>ISharing.sol</c> is its manual.</summary>
internal sealed record SharingContract : Contract
{
    public const uint DefaultShare = 1;

    /// <summary>So many fit under the gas cap with few zones and tariffs, and a quarter of them always.</summary>
    public const int MembersPerCall = 440;

    private const int SharesPerPage = 7;

    /// <summary>At up to 70,000 gas for a page.</summary>
    private const int SharesPerCall = 150 * SharesPerPage;

    private const int ClaimsPerQuery = 2000;
    private const int AllotmentBytes = 4;

    private SharingContract(ChainClient chain, Address address)
        : base("Sharing", chain, address)
    {
    }

    public SharingRules Rules { get; private init; } = new(default, default);

    /// <summary>Sharing closes this many of the chain's seconds after a slot's end.</summary>
    public int Window { get; private init; }

    public static async Task<SharingContract> ConnectAsync(
        ChainClient chain, Address address, CancellationToken cancellation)
    {
        var contract = new SharingContract(chain, address);
        var terms = await contract.QueryAsync(new TermsFunction(), cancellation);
        var scope = terms.AcrossZones ? SharingScope.Market : SharingScope.Zone;
        return contract with { Rules = new SharingRules((SharingKey)terms.Key, scope), Window = (int)terms.Window };
    }

    public static SharingDeployment Deployment(string exchange, SharingRules rules, int window) =>
        new(exchange, new SharingTermsStruct((int)rules.Key, rules.Scope == SharingScope.Market, window));

    /// <summary>The operator's call. A null price is midway between the community's tariffs.</summary>
    public ContractCall PublishPrice(Slot from, Price? price) =>
        Call(new PublishPriceFunction(new(from.Number, AtMid: price is null, price?.Millionths ?? 0)));

    /// <summary>The operator's calls that set every member's share, in registry order.</summary>
    public IEnumerable<ContractCall> PublishShares(Slot from, IEnumerable<uint> shares) =>
        shares.Select(share => (long)share).Chunk(SharesPerCall)
            .Select((page, i) => Call(new PublishSharesFunction(from.Number, i * SharesPerCall, [.. page])));

    public async Task<Price> PriceInAsync(Slot slot, CancellationToken cancellation) =>
        AsPrice(await QueryAsync(new PriceInFunction(slot.Number), cancellation));

    public async Task<SharingProgress> ProgressAsync(Slot slot, CancellationToken cancellation)
    {
        var progress = await QueryAsync(new ProgressFunction(slot.Number), cancellation);
        return new SharingProgress((SharingPass)progress.Pass, (int)progress.Next, (int)progress.Members);
    }

    /// <returns>One for each member; fewer if the slot has been shared meanwhile.</returns>
    public async Task<SharingClaim[]> ClaimsAsync(Slot slot, int members, CancellationToken cancellation)
    {
        List<SharingClaim> claims = [];
        for (var first = 0; first < members; first += ClaimsPerQuery)
        {
            var query = new ClaimsInFunction(slot.Number, first, Math.Min(ClaimsPerQuery, members - first));
            claims.AddRange((await QueryAsync(query, cancellation)).Select(
                claim => claim.IsSettled ? new SharingClaim(new Energy(claim.Energy), (uint)claim.Share) : default));
        }

        return [.. claims];
    }

    /// <summary>The calls that finish a slot's sharing, whoever began it, to be sent in order.</summary>
    /// <param name="slot">A slot whose sharing has closed.</param>
    /// <param name="progress">How far it has come.</param>
    /// <param name="allotments">For all its members.</param>
    /// <param name="page">The most members in one call.</param>
    public IEnumerable<ContractCall> Share(Slot slot, SharingProgress progress, Allotment[] allotments, int page)
    {
        var (pass, next, members) = progress;
        for (; pass < SharingPass.Payment && members > page; (pass, next) = (After(pass), 0))
        {
            for (; next < members; next += page)
            {
                yield return Call(new TallyFunction(slot.Number, page));
            }
        }

        for (var first = pass == SharingPass.Payment ? next : 0; first < members; first += page)
        {
            var end = Math.Min(first + page, members);
            yield return Call(new ShareFunction(slot.Number, first, Pack(allotments.AsSpan(first..end))));
        }
    }

    internal static SharesPublished Read(SharesPublishedEvent e)
    {
        var missing = (SharesPerPage - (e.Shares.Count % SharesPerPage)) % SharesPerPage;
        var filler = Enumerable.Repeat(DefaultShare, missing);
        return new(AsSlot(e.FromSlot), (int)e.First, [.. e.Shares.Select(share => (uint)share), .. filler]);
    }

    internal static Shared Read(SharedEvent e) => new(
        AsSlot(e.Slot),
        e.IsLast,
        AsOptionalSlot(e.HiddenFrom),
        [.. e.Lines.Select(line => ReadLine(line, AsPrice(e.Price)))]);

    private static SharedLine ReadLine(BigInteger line, Price price) => new(
        (int)(uint)((line >> 32) & uint.MaxValue),
        new Allotment(
            new Energy((int)(uint)(line & uint.MaxValue)), price, new((long)(ulong)((line >> 64) & ulong.MaxValue))));

    private static byte[] Pack(ReadOnlySpan<Allotment> allotments)
    {
        var packed = new byte[allotments.Length * AllotmentBytes];
        for (var i = 0; i < allotments.Length; i++)
        {
            BinaryPrimitives.WriteInt32BigEndian(
                packed.AsSpan(i * AllotmentBytes), checked((int)allotments[i].Energy.WattHours));
        }

        return packed;
    }

    private SharingPass After(SharingPass pass) =>
        pass == SharingPass.Totals && Rules.Key != SharingKey.Dynamic ? SharingPass.Grants : SharingPass.Payment;
}
