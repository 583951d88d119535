using Exchange.Rules;
using Nethereum.ABI.FunctionEncoding;
using Nethereum.ABI.FunctionEncoding.Attributes;
using Nethereum.Contracts;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.BillsAbi;
using static Exchange.Bindings.Generated.ClearingAbi;
using static Exchange.Bindings.Generated.ExchangeAbi;
using static Exchange.Bindings.Generated.ForwardsAbi;
using static Exchange.Bindings.Generated.OutagesAbi;
using static Exchange.Bindings.Generated.RegistryAbi;
using static Exchange.Bindings.Generated.ReservesAbi;
using static Exchange.Bindings.Generated.SharingAbi;

namespace Exchange.Bindings.Events;

/// <summary>Turns the logs of the market's contracts into its events. A new event needs one line here.</summary>
internal static class EventReader
{
    private static readonly Dictionary<Hash, Reader> s_byTopic =
        OfRegistry().Concat(OfExchange()).Concat(OfClearing()).Concat(OfInstruments()).Concat(OfCorrections())
            .Concat(OfSharing()).ToDictionary(reader => reader.Topic);

    /// <returns>Null if the log is no event of a market.</returns>
    public static MarketEvent? Read(Log log) =>
        log.Topics is [var topic, ..] && s_byTopic.TryGetValue(topic, out var reader)
            ? reader.Read(log) with { Origin = new Origin(log.Block, log.Transaction, log.Index) }
            : null;

    private static IEnumerable<Reader> OfRegistry() =>
    [
        On<ZoneAddedEvent>(e => new ZoneAdded(e.Zone, Structs.Read(e.Terms, e.Zone))),
        On<TariffAddedEvent>(e => new TariffAdded(e.Tariff, Structs.Read(e.Terms))),
        On<AdmittedEvent>(e => new Admitted((int)e.Participant, Structs.Read(e.Member))),
        On<RatePublishedEvent>(e => new RatePublished(e.Tariff, AsSlot(e.FromSlot), Structs.Read(e.Rate))),
        On<LinkPublishedEvent>(e => new LinkPublished(e.Zone, AsSlot(e.FromSlot), Structs.Read(e.Link))),
        On<MeterReplacedEvent>(
            e => new MeterReplaced((int)e.Participant, AsSlot(e.FromSlot), Address.FromHex(e.Meter))),
        On<UrlChangedEvent>(e => new UrlChanged((int)e.Participant, e.Url)),
        On<OracleChangedEvent>(e => new OracleChanged(Address.FromHex(e.Oracle))),
        On<HandedOverEvent>(e => new HandedOver(Address.FromHex(e.From), Address.FromHex(e.To))),
        On<EmergencyChangedEvent>(
            e => new EmergencyChanged((int)e.Participant, AsSlot(e.FromSlot), AsSlot(e.UntilSlot))),
    ];

    private static IEnumerable<Reader> OfExchange() =>
    [
        On<OpenedEvent>(e => new Opened((int)e.Participant, AsSlot(e.FirstSlot))),
        On<DepositedEvent>(e => new Deposited((int)e.Participant, AsMoney(e.Amount), AsOptionalSlot(e.HiddenFrom))),
        On<WithdrawalRequestedEvent>(e => new WithdrawalRequested(
            (int)e.Participant, AsMoney(e.Amount), AsSlot(e.AfterSlot), AsOptionalSlot(e.HiddenFrom))),
        On<WithdrawnEvent>(
            e => new Withdrawn((int)e.Participant, AsMoney(e.Amount), AsMoney(e.Repaid), AsOptionalSlot(e.HiddenFrom))),
        On<LeavingEvent>(e => new Leaving((int)e.Participant, AsSlot(e.UntilSlot))),
        On<ExpelledEvent>(e => new Expelled((int)e.Participant, AsSlot(e.UntilSlot))),
        On<HouseDepositedEvent>(e => new HouseDeposited(Address.FromHex(e.House), AsMoney(e.Amount))),
        On<HouseWithdrawnEvent>(e => new HouseWithdrawn(Address.FromHex(e.House), AsMoney(e.Amount))),
        On<SettledEvent>(e => new Settled(
            AsSlot(e.Slot), e.ByDefault, AsOptionalSlot(e.HiddenFrom), SettledLine.ReadAll(e.Lines.Select(AsWord)))),
        On<ReadingSkippedEvent>(e => new ReadingSkipped(AsSlot(e.Slot), (int)e.Participant, (SkipReason)e.Reason)),
    ];

    private static IEnumerable<Reader> OfClearing() =>
    [
        On<BondedEvent>(e => new Bonded((int)e.Participant, AsMoney(e.Amount), AsSlot(e.FromSlot))),
        On<ResignedEvent>(e => new Resigned((int)e.Participant, AsSlot(e.FromSlot))),
        On<BondReturnedEvent>(e => new BondReturned((int)e.Participant, AsMoney(e.Amount))),
        On<OmissionProvedEvent>(
            e => new OmissionProved(AsSlot(e.Slot), (int)e.Clearer, (int)e.Victim, AsMoney(e.Penalty))),
        On<OrderPostedEvent>(e => new OrderPosted(PackedOrders.Unpack(AsSlot(e.Slot), e.Order)[0])),
        On<OrdersIncludedEvent>(e => new OrdersIncluded(AsSlot(e.Slot), (int)e.Clearer, (int)e.Page, e.Included)),
        On<ClearedEvent>(ReadCleared),
        On<PostedEvent>(e => new Posted(AsSlot(e.Slot))),
    ];

    private static IEnumerable<Reader> OfInstruments() =>
    [
        On<RecordedEvent>(e => new Recorded(
            (int)e.Id, AsSlot(e.OpenSlot), Structs.Read(e.Terms), AsMoney(e.BuyerLocked), AsMoney(e.SellerLocked))),
        On<RevokedEvent>(e => new Revoked(new Hash(e.TermsHash))),
        On<CancelledEvent>(e => new Cancelled((int)e.Id, AsSlot(e.FromSlot))),
        On<ExercisedEvent>(e => new Exercised((int)e.Id, AsSlot(e.Slot), AsEnergy(e.Energy))),
        On<TemperatureReportedEvent>(e => new TemperatureReported(AsSlot(e.Slot), new Temperature(e.Millidegrees))),
        On<DeliveredEvent>(e => new Delivered(
            AsSlot(e.Slot),
            (int)e.Id,
            (int)e.Buyer,
            (int)e.Seller,
            AsEnergy(e.Energy),
            AsPrice(e.Price),
            AsPrice(e.Fee))),
        On<ReleasedEvent>(e => new Released((int)e.Id, AsMoney(e.ToBuyer), AsMoney(e.ToSeller))),
        On<SlotDeliveredEvent>(e => new SlotDelivered(AsSlot(e.Slot))),
        On<CallLodgedEvent>(e => new CallLodged(AsSlot(e.Slot), (int)e.Buyer)),
        On<ReservePaidEvent>(e => new ReservePaid(
            AsSlot(e.Slot),
            new ReserveCall((int)e.Buyer, (int)e.Provider, AsEnergy(e.Called), AsPrice(e.Price)),
            AsEnergy(e.Answered),
            AsMoney(e.Paid))),
    ];

    private static IEnumerable<Reader> OfCorrections() =>
    [
        On<ProvisionalEvent>(
            e => new Provisional(AsSlot(e.Slot), (int)e.Participant, (ReadingSource)e.Source, (long)e.Until)),
        On<CorrectedEvent>(e => new Corrected(
            AsSlot(e.Slot),
            (int)e.Participant,
            (ReadingSource)e.Source,
            new Reading(new(e.Net), new(e.Outage), (int)Math.Min(e.OutageSeconds, int.MaxValue), new(e.Reserve)))),
        On<ResettledEvent>(e => new Resettled(
            AsSlot(e.Slot), (int)e.Participant, Structs.Read(e.Change), AsOptionalSlot(e.HiddenFrom))),
        On<OutageReportedEvent>(e => new OutageReported(
            AsSlot(e.Slot), [.. e.Cuts.Select(cut => new LinkCut(cut.Zone, (int)cut.From, (int)cut.To))])),
        On<TradesStoppedEvent>(e => new TradesStopped(
            AsSlot(e.Slot), (int)e.Participant, new(AsEnergy(e.Bought), AsEnergy(e.Sold), AsMoney(e.Refund)))),
    ];

    private static IEnumerable<Reader> OfSharing() =>
    [
        On<PricePublishedEvent>(
            e => new SharingPricePublished(AsSlot(e.Price.FromSlot), e.Price.AtMid ? null : AsPrice(e.Price.Price))),
        On<SharesPublishedEvent>(SharingContract.Read),
        On<ClaimsNotedEvent>(e => new ClaimsNoted(AsSlot(e.Slot))),
        On<SharedEvent>(SharingContract.Read),
    ];

    private static Cleared ReadCleared(ClearedEvent e)
    {
        List<TradeLine> lines = [.. e.Lines.Select(AsWord).Select(TradeLine.Read)];
        List<ZoneResult> zones = [.. e.Zones.Select(Structs.Read)];
        return new Cleared(AsSlot(e.Slot), (int)e.Clearer, AsMoney(e.Fees), zones, TradeLine.SumByStep(lines))
        {
            LinesByRound = lines,
        };
    }

    private static Reader On<TEvent>(Func<TEvent, MarketEvent> convert)
        where TEvent : IEventDTO, new() => new(
        Hash.Parse(ABITypedRegistry.GetEvent<TEvent>().Sha3Signature),
        log => convert(new EventTopicDecoder().DecodeTopics<TEvent>(log.TopicsInHex(), Hex.Encode(log.Data))));

    private sealed record Reader(Hash Topic, Func<Log, MarketEvent> Read);
}
