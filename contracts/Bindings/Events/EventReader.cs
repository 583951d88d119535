using Exchange.Rules;

namespace Exchange.Bindings.Events;

internal static class EventReader
{
    public static MarketEvent? Read(string name, AbiValues e) =>
        OfExchange(name, e) ?? OfClearing(name, e) ?? OfRegistry(name, e) ?? OfInstruments(name, e);

    private static MarketEvent? OfRegistry(string name, AbiValues e) => name switch
    {
        nameof(ZoneAdded) => new ZoneAdded(e["zone"].Count, Structs.ReadZone(e["terms"], e["zone"].Count)),
        nameof(TariffAdded) => new TariffAdded(e["tariff"].Count, Structs.ReadTariff(e["terms"])),
        nameof(Admitted) => new Admitted(Who(e), Structs.ReadMember(e["member"])),
        nameof(RatePublished) => new RatePublished(e["tariff"].Count, From(e), Structs.ReadRate(e["rate"])),
        nameof(LinkPublished) => new LinkPublished(e["zone"].Count, From(e), Structs.ReadLink(e["link"])),
        nameof(MeterReplaced) => new MeterReplaced(Who(e), From(e), e["meter"].Address),
        nameof(UrlChanged) => new UrlChanged(Who(e), e["url"].Text),
        nameof(OracleChanged) => new OracleChanged(e["oracle"].Address),
        nameof(EmergencyChanged) => new EmergencyChanged(Who(e), From(e), e["untilSlot"].Slot),
        _ => null,
    };

    private static MarketEvent? OfExchange(string name, AbiValues e) => name switch
    {
        nameof(Opened) => new Opened(Who(e), e["firstSlot"].Slot),
        nameof(Deposited) => new Deposited(Who(e), Amount(e), Hidden(e)),
        nameof(WithdrawalRequested) => new WithdrawalRequested(Who(e), Amount(e), e["afterSlot"].Slot, Hidden(e)),
        nameof(Withdrawn) => new Withdrawn(Who(e), Amount(e), e["repaid"].Money, Hidden(e)),
        nameof(Leaving) => new Leaving(Who(e), e["untilSlot"].Slot),
        nameof(HouseDeposited) => new HouseDeposited(e["house"].Address, Amount(e)),
        nameof(HouseWithdrawn) => new HouseWithdrawn(e["house"].Address, Amount(e)),
        nameof(Settled) => new Settled(
            When(e),
            e["byDefault"].Flag,
            Hidden(e),
            SettledLine.ReadAll(e["lines"].Items.Select(item => item.Word))),
        nameof(ReadingSkipped) => new ReadingSkipped(When(e), Who(e), (SkipReason)e["reason"].Count),
        _ => null,
    };

    private static MarketEvent? OfClearing(string name, AbiValues e) => name switch
    {
        nameof(Bonded) => new Bonded(Who(e), Amount(e), From(e)),
        nameof(Resigned) => new Resigned(Who(e), From(e)),
        nameof(BondReturned) => new BondReturned(Who(e), Amount(e)),
        nameof(OmissionProved) =>
            new OmissionProved(When(e), e["clearer"].Count, e["victim"].Count, e["penalty"].Money),
        nameof(OrderPosted) => new OrderPosted(PackedOrders.Unpack(When(e), e["order"].Bytes)[0]),
        nameof(OrdersIncluded) => new OrdersIncluded(When(e), e["clearer"].Count, e["page"].Count, e["included"].Bytes),
        nameof(Cleared) => new Cleared(
            When(e),
            e["clearer"].Count,
            e["fees"].Money,
            [.. e["zones"].Items.Select(Structs.ReadZoneResult)],
            [.. e["lines"].Items.Select(line => TradeLine.Read(line.Word))]),
        nameof(Posted) => new Posted(When(e)),
        _ => null,
    };

    private static MarketEvent? OfInstruments(string name, AbiValues e) => name switch
    {
        nameof(Recorded) => new Recorded(
            Id(e),
            e["openSlot"].Slot,
            Structs.ReadAgreement(e["terms"]),
            e["buyerLocked"].Money,
            e["sellerLocked"].Money),
        nameof(Revoked) => new Revoked(e["termsHash"].Hash),
        nameof(Cancelled) => new Cancelled(Id(e), From(e)),
        nameof(Exercised) => new Exercised(Id(e), When(e), e["energy"].Energy),
        nameof(TemperatureReported) => new TemperatureReported(When(e), new Temperature(e["millidegrees"].Count)),
        nameof(Delivered) => new Delivered(
            When(e), Id(e), e["buyer"].Count, e["seller"].Count, e["energy"].Energy, e["price"].Price, e["fee"].Price),
        nameof(Released) => new Released(Id(e), e["toBuyer"].Money, e["toSeller"].Money),
        nameof(SlotDelivered) => new SlotDelivered(When(e)),
        nameof(ReservePaid) => new ReservePaid(
            When(e),
            new ReserveCall(e["buyer"].Count, e["provider"].Count, e["called"].Energy, e["price"].Price),
            e["answered"].Energy,
            e["paid"].Money),
        _ => null,
    };

    private static int Who(AbiValues e) => e["participant"].Count;

    private static int Id(AbiValues e) => e["id"].Count;

    private static Slot When(AbiValues e) => e["slot"].Slot;

    private static Slot From(AbiValues e) => e["fromSlot"].Slot;

    private static Money Amount(AbiValues e) => e["amount"].Money;

    private static Slot? Hidden(AbiValues e) => e["hiddenFrom"].SlotBefore;
}
