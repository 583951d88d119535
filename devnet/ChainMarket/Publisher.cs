using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Node.Chain;
using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Wallet.Transactions;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// Puts on the chain what the world outside the nodes says: the operator's rates and links, the oracle's temperature,
/// and owners' emergencies. It sends only what the scenario changes, so that what was published by hand stays.
/// </summary>
internal sealed class Publisher
{
    private const int LongestEmergency = 7 * 24 * 3600;

    private readonly MarketSetup _setup;
    private readonly IChain _chain;
    private readonly MarketKeys _keys;
    private readonly Follower _follower;
    private readonly TransactionSender _operator;
    private readonly Dictionary<int, TransactionSender> _owners = [];
    private readonly Rate[] _rates;
    private readonly Link[] _links;
    private readonly bool[] _emergencies;
    private Price? _sharingPrice;

    public Publisher(MarketSetup setup, IChain chain, MarketKeys keys, Follower follower)
    {
        (_setup, _chain, _keys, _follower) = (setup, chain, keys, follower);
        _operator = chain.SenderFor(keys.Operator);
        var open = Market.OpenSlot;
        _rates = [.. setup.Tariffs.Select((_, tariff) => Market.RateIn(tariff, open))];
        _links = Market.LinksIn(open);
        _emergencies = [.. setup.Participants.Select((_, participant) => Market.InEmergency(participant, open))];
    }

    /// <summary>What it has sent to the chain.</summary>
    public (long Transactions, long GasUsed) Spent =>
        (_operator.Transactions + _owners.Values.Sum(owner => owner.Transactions),
            _operator.GasUsed + _owners.Values.Sum(owner => owner.GasUsed));

    private MarketView Market => _follower.Market;

    private MarketContracts Contracts => _follower.Contracts;

    /// <summary>After a resume, tells what the scenario last said from what was published by hand.</summary>
    /// <param name="last">The conditions of the last slot that was played, if any was.</param>
    public void Recall(GateInputs? last)
    {
        Array.Clear(_emergencies);
        last?.Rates.CopyTo(_rates, 0);
        last?.Links.CopyTo(_links, 0);
        last?.Emergencies.CopyTo(_emergencies, 0);
        _sharingPrice = last?.SharingPrice;
    }

    /// <summary>Publishes the first slot's rates ahead of it, for tariffs that have none yet.</summary>
    public async Task AnnounceAsync(Rate[] first, CancellationToken cancellation)
    {
        Rate[] wanted = [.. _rates.Zip(first, (published, rate) => published == default ? rate : published)];
        await SendAsync(Contracts.Registry.PublishRates(Changes(_rates, wanted, default)), cancellation);
        first.CopyTo(_rates, 0);
    }

    /// <summary>Publishes prices, links and emergencies. None depends on another, so they can share a block.</summary>
    public async Task PublishAsync(GateInputs inputs, CancellationToken cancellation)
    {
        await Task.WhenAll(
        [
            SendAsync(Contracts.Registry.PublishRates(Changes(_rates, inputs.Rates, inputs.Slot)), cancellation),
            SendAsync(Contracts.Registry.PublishLinks(Changes(_links, inputs.Links, inputs.Slot)), cancellation),
            SendAsync(SharingPriceChange(inputs), cancellation),
            .. Enumerable.Range(0, _emergencies.Length)
                .Where(participant => NeedsDeclaring(participant, inputs))
                .Select(participant => DeclareAsync(participant, inputs.Emergencies[participant], cancellation)),
        ]);
        inputs.Rates.CopyTo(_rates, 0);
        inputs.Links.CopyTo(_links, 0);
        inputs.Emergencies.CopyTo(_emergencies, 0);
        _sharingPrice = inputs.SharingPrice;
    }

    /// <summary>Has the oracle report, if a price in the slot follows the temperature.</summary>
    public async Task ReportTemperatureAsync(GateInputs inputs, CancellationToken cancellation)
    {
        if (inputs.Temperature is { } temperature
            && Market.TemperatureIn(inputs.Slot) is null
            && Market.AgreementsIn(inputs.Slot).Any(terms => terms.Price.PerDegree != Price.Zero))
        {
            var report = _keys.Oracle.Sign(Contracts.Domain, new TemperatureMessage(inputs.Slot, temperature));
            await SendAsync([Contracts.Forwards.Report(report)], cancellation);
        }
    }

    /// <summary>Reports the links that failed or came back inside a slot, before any of its readings settles.</summary>
    public async Task ReportOutageAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        if (Contracts.Outages is { } outages && sheet.HasUnannouncedOutage(_setup.Rules.SlotSeconds))
        {
            var facts = Market.OutcomeOf(sheet.Slot)!.Facts;
            var trades = OutagesContract.TradesOf(facts.Deliveries, facts.Cleared);
            var calls = outages.Report(
                sheet.Slot, sheet.Cuts, trades, number => Market.MemberAt(number)!.Terms.Zone, Market.Zones.Count);
            await SendAsync(calls, cancellation);
        }
    }

    /// <summary>Sends calls as the operator, in order, and returns once the follower shows them.</summary>
    public Task SendAsync(IEnumerable<ContractCall> calls, CancellationToken cancellation) =>
        SendAsync(_operator, calls, cancellation);

    private static IEnumerable<(int Number, Slot From, T Value)> Changes<T>(T[] published, T[] wanted, Slot slot)
        where T : IEquatable<T> =>
        wanted.Index().Where(one => !one.Item.Equals(published[one.Index])).Select(one => (one.Index, slot, one.Item));

    private ContractCall[] SharingPriceChange(GateInputs inputs) =>
        Contracts.Sharing is { } sharing && inputs.SharingPrice != _sharingPrice
            ? [sharing.PublishPrice(inputs.Slot, inputs.SharingPrice)]
            : [];

    /// <summary>A declaration lasts a week at most, so a longer emergency is declared again.</summary>
    private bool NeedsDeclaring(int participant, GateInputs inputs) =>
        (inputs.Emergencies[participant] || _emergencies[participant])
        && _setup.Participants[participant].Tier > 0
        && inputs.Emergencies[participant] != Market.InEmergency(participant, inputs.Slot);

    private Task DeclareAsync(int participant, bool begins, CancellationToken cancellation)
    {
        var owner = _owners.GetValueOrDefault(participant)
            ?? (_owners[participant] = _chain.SenderFor(_keys.Owners[participant]));
        var slots = begins ? LongestEmergency / _setup.Rules.SlotSeconds : 0;
        return SendAsync(owner, [Contracts.Registry.DeclareEmergency(participant, slots)], cancellation);
    }

    private async Task SendAsync(ISender sender, IEnumerable<ContractCall> calls, CancellationToken cancellation)
    {
        if (await sender.SendAllAsync(calls, cancellation) is [.., var last])
        {
            await _follower.ReachAsync(last.Block, cancellation);
        }
    }
}
