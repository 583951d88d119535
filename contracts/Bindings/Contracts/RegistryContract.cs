using Exchange.Rules;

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
    public ContractCall AddZones(int first, IReadOnlyCollection<(Zone Zone, Link Link)> zones) => Call(
        "addZones",
        zones.Select((added, i) => Structs.Write(added.Zone, first + i)),
        zones.Select(added => Structs.Write(added.Link)));

    public ContractCall AddTariffs(IReadOnlyCollection<(Tariff Tariff, Rate Rate)> tariffs) => Call(
        "addTariffs",
        tariffs.Select(added => (added.Tariff.Supplier, added.Tariff.Name)),
        tariffs.Select(added => Structs.Write(added.Rate)));

    public ContractCall Admit(IEnumerable<Member> members) => Call("admit", members.Select(Structs.Write));

    /// <returns>As many calls as the changes need, to be sent in order; none for none.</returns>
    public IEnumerable<ContractCall> PublishRates(IEnumerable<(int Tariff, Slot From, Rate Rate)> changes) =>
        changes.Chunk(ChangesPerCall).Select(page =>
            Call("publishRates", page.Select(change => (change.Tariff, change.From, Structs.Write(change.Rate)))));

    /// <returns>As many calls as the changes need, to be sent in order; none for none.</returns>
    public IEnumerable<ContractCall> PublishLinks(IEnumerable<(int Zone, Slot From, Link Link)> changes) =>
        changes.Chunk(ChangesPerCall).Select(page =>
            Call("publishLinks", page.Select(change => (change.Zone, change.From, Structs.Write(change.Link)))));

    public ContractCall ReplaceMeter(int participant, Address meter) => Call("replaceMeter", participant, meter);

    public ContractCall SetOracle(Address oracle) => Call("setOracle", oracle);

    public ContractCall SetUrl(int participant, string url) => Call("setUrl", participant, url);

    /// <summary>Declares an emergency for so many slots from the open one; 0 ends it.</summary>
    public ContractCall DeclareEmergency(int participant, int slots) => Call("declareEmergency", participant, slots);

    public async Task<Address> OperatorAsync(CancellationToken cancellation) =>
        (await GetAsync("operator", [], cancellation)).Address;

    public async Task<(int Participants, int Zones, int Tariffs)> CountsAsync(CancellationToken cancellation)
    {
        var counts = await ViewAsync("counts", [], cancellation);
        return (counts[0].Count, counts[1].Count, counts[2].Count);
    }

    /// <summary>All members in registry order, each with its latest meter key.</summary>
    public async Task<List<Member>> MembersAsync(CancellationToken cancellation)
    {
        List<Member> members = [];
        for (var first = 0; members.Count == first; first += MembersPerView)
        {
            var page = await GetAsync("members", [first, MembersPerView], cancellation);
            members.AddRange(page.Items.Select(Structs.ReadMember));
        }

        return members;
    }

    public async Task<Zone[]> ZonesAsync(CancellationToken cancellation) =>
        await Task.WhenAll(Enumerable.Range(0, (await CountsAsync(cancellation)).Zones)
            .Select(async zone => Structs.ReadZone(await GetAsync("zoneAt", [zone], cancellation), zone)));

    public async Task<Tariff[]> TariffsAsync(CancellationToken cancellation) =>
        await Task.WhenAll(Enumerable.Range(0, (await CountsAsync(cancellation)).Tariffs)
            .Select(async tariff => Structs.ReadTariff(await GetAsync("tariffAt", [tariff], cancellation))));

    public async Task<Rate> RateAsync(int tariff, Slot slot, CancellationToken cancellation) =>
        Structs.ReadRate(await GetAsync("rateIn", [tariff, slot], cancellation));

    public async Task<Link> LinkAsync(int zone, Slot slot, CancellationToken cancellation) =>
        Structs.ReadLink(await GetAsync("linkIn", [zone, slot], cancellation));

    /// <summary>It knows of the open slot, the one before, and later ones.</summary>
    public async Task<bool> InEmergencyAsync(int participant, Slot slot, CancellationToken cancellation) =>
        (await GetAsync("inEmergency", [participant, slot], cancellation)).Flag;
}
