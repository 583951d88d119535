using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.Generated.RegistryAbi;

namespace Exchange.Bindings;

/// <summary>Members, zones and tariffs. <c>IRegistry.sol</c> is its manual.</summary>
public sealed record RegistryContract : Contract
{
    private const int MembersPerView = 200;

    /// <summary>Each change takes a word of storage and a log, about 35,000 gas.</summary>
    private const int ChangesPerCall = 300;

    public RegistryContract(ChainClient chain, Address address)
        : base("Registry", chain, address)
    {
    }

    /// <param name="first">The number that the first of them gets.</param>
    /// <param name="zones">Each with its link from slot 0.</param>
    public ContractCall AddZones(int first, IReadOnlyCollection<(Zone Zone, Link Link)> zones) =>
        Call(new AddZonesFunction(
            [.. zones.Select((added, i) => Structs.Write(added.Zone, first + i))],
            [.. zones.Select(added => Structs.Write(added.Link))]));

    public ContractCall AddTariffs(IReadOnlyCollection<(Tariff Tariff, Rate Rate)> tariffs) =>
        Call(new AddTariffsFunction(
            [.. tariffs.Select(added => Structs.Write(added.Tariff))],
            [.. tariffs.Select(added => Structs.Write(added.Rate))]));

    public ContractCall Admit(IEnumerable<Member> members) =>
        Call(new AdmitFunction([.. members.Select(Structs.Write)]));

    /// <returns>As many calls as the changes need, to be sent in order; none for none.</returns>
    public IEnumerable<ContractCall> PublishRates(IEnumerable<(int Tariff, Slot From, Rate Rate)> changes) =>
        changes.Select(change => new RateChangeStruct(change.Tariff, change.From.Number, Structs.Write(change.Rate)))
            .Chunk(ChangesPerCall).Select(page => Call(new PublishRatesFunction([.. page])));

    /// <returns>As many calls as the changes need, to be sent in order; none for none.</returns>
    public IEnumerable<ContractCall> PublishLinks(IEnumerable<(int Zone, Slot From, Link Link)> changes) =>
        changes.Select(change => new LinkChangeStruct(change.Zone, change.From.Number, Structs.Write(change.Link)))
            .Chunk(ChangesPerCall).Select(page => Call(new PublishLinksFunction([.. page])));

    public ContractCall ReplaceMeter(int participant, Address meter) =>
        Call(new ReplaceMeterFunction(participant, meter.ToHex()));

    public ContractCall SetOracle(Address oracle) => Call(new SetOracleFunction(oracle.ToHex()));

    public ContractCall SetUrl(int participant, string url) => Call(new SetUrlFunction(participant, url));

    /// <summary>Declares an emergency for so many slots from the open one; 0 ends it.</summary>
    public ContractCall DeclareEmergency(int participant, int slots) =>
        Call(new DeclareEmergencyFunction(participant, slots));

    public async Task<Address> OperatorAsync(CancellationToken cancellation) =>
        Address.FromHex(await QueryAsync(new OperatorFunction(), cancellation));

    public async Task<(int Participants, int Zones, int Tariffs)> CountsAsync(CancellationToken cancellation)
    {
        var counts = await QueryAsync(new CountsFunction(), cancellation);
        return ((int)counts.Participants, (int)counts.Zones, (int)counts.Tariffs);
    }

    /// <summary>All members in registry order, each with its latest meter key.</summary>
    public async Task<List<Member>> MembersAsync(CancellationToken cancellation)
    {
        List<Member> members = [];
        for (var first = 0; members.Count == first; first += MembersPerView)
        {
            var page = await QueryAsync(new MembersFunction(first, MembersPerView), cancellation);
            members.AddRange(page.Select(Structs.Read));
        }

        return members;
    }

    public async Task<Zone[]> ZonesAsync(CancellationToken cancellation) =>
        await Task.WhenAll(Enumerable.Range(0, (await CountsAsync(cancellation)).Zones)
            .Select(async zone => Structs.Read(await QueryAsync(new ZoneAtFunction(zone), cancellation), zone)));

    public async Task<Tariff[]> TariffsAsync(CancellationToken cancellation) =>
        await Task.WhenAll(Enumerable.Range(0, (await CountsAsync(cancellation)).Tariffs)
            .Select(async tariff => Structs.Read(await QueryAsync(new TariffAtFunction(tariff), cancellation))));

    public async Task<Rate> RateAsync(int tariff, Slot slot, CancellationToken cancellation) =>
        Structs.Read((await QueryAsync(new RateInFunction(tariff, slot.Number), cancellation)).Rate);

    public async Task<Link> LinkAsync(int zone, Slot slot, CancellationToken cancellation) =>
        Structs.Read(await QueryAsync(new LinkInFunction(zone, slot.Number), cancellation));

    /// <summary>The highest import price published from one slot up to another. It needs version 2.</summary>
    internal async Task<Price> HighestImportPriceAsync(
        int tariff, Slot first, Slot end, CancellationToken cancellation) =>
        new(await QueryAsync(new HighestImportPriceFunction(tariff, first.Number, end.Number), cancellation));

    /// <summary>The highest fee of a zone's link from one slot up to another. It needs version 2.</summary>
    internal async Task<Price> HighestFeeAsync(int zone, Slot first, Slot end, CancellationToken cancellation) =>
        new(await QueryAsync(new HighestFeeFunction(zone, first.Number, end.Number), cancellation));

    /// <summary>The contract can answer for the slot before the open one, and for all later slots.</summary>
    public Task<bool> InEmergencyAsync(int participant, Slot slot, CancellationToken cancellation) =>
        QueryAsync(new InEmergencyFunction(participant, slot.Number), cancellation);
}
