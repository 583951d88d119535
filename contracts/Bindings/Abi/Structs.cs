using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;

namespace Exchange.Bindings;

/// <summary>The Solidity structs, to and from the types of the rules.</summary>
internal static class Structs
{
    public static ScheduleStruct Write(Schedule s) =>
        new(s.Origin, s.SlotLength, s.GateOffset, s.TurnLength, s.ClearWindow, s.ReadingWindow, s.NoticeSlots);

    public static Schedule Read(ScheduleStruct s) => new(
        (long)s.Origin,
        (int)s.SlotLength,
        s.GateOffset,
        (int)s.TurnLength,
        (int)s.ClearWindow,
        (int)s.ReadingWindow,
        (int)s.NoticeSlots);

    public static MarketRulesStruct Write(MarketRules rules) => new(
        (int)rules.Mechanism,
        EqualTies: rules.Ties == TieRule.Equal,
        rules.EmergencyCap.Millionths,
        PoolAtMid: rules.PoolPrice is null,
        rules.PoolPrice?.Millionths ?? 0,
        WholeService: rules.PoolService == PoolService.Whole,
        rules.Seed,
        rules.SlotSeconds);

    public static MarketRules Read(MarketRulesStruct rules) => new()
    {
        Mechanism = (Mechanism)rules.Mechanism,
        Ties = rules.EqualTies ? TieRule.Equal : TieRule.ProRata,
        EmergencyCap = new(rules.EmergencyCap),
        PoolPrice = rules.PoolAtMid ? null : new(rules.PoolPrice),
        PoolService = rules.WholeService ? PoolService.Whole : PoolService.Shared,
        Seed = (ulong)rules.Seed,
        SlotSeconds = (int)rules.SlotSeconds,
    };

    public static ClearerTermsStruct Write(ClearerTerms terms) =>
        new(terms.Bond.Billionths, terms.Penalty.Billionths, terms.Fee.Billionths, terms.ClaimSlots);

    public static MemberStruct Write(Member member) => new(
        member.Owner.ToHex(),
        member.Meter.ToHex(),
        member.Terms.Zone,
        member.Terms.Tariff,
        member.Terms.Tier,
        member.Terms.ConnectionLimit.WattHours,
        member.Terms.EmergencyLimit.WattHours,
        member.Terms.DefaultReading.WattHours,
        member.Terms.StandbyPerDay.Billionths,
        member.Terms.Name,
        member.Url);

    public static Member Read(MemberStruct member) => new(
        new Participant(member.Name, member.Zone, member.Tariff)
        {
            Tier = member.Tier,
            ConnectionLimit = new(member.ConnectionLimit),
            EmergencyLimit = new(member.EmergencyLimit),
            DefaultReading = new(member.DefaultReading),
            StandbyPerDay = AsMoney(member.StandbyPerDay),
        },
        Address.FromHex(member.Owner),
        Address.FromHex(member.Meter),
        member.Url);

    public static ZoneStruct Write(Zone zone, int number) => new(ParentOf(zone, number), (int)zone.Carrier, zone.Name);

    public static Zone Read(ZoneStruct zone, int number) =>
        new(zone.Name, zone.Parent == number ? Zone.NoParent : zone.Parent, (Carrier)zone.Carrier);

    /// <summary>On the chain a root zone is its own parent.</summary>
    public static int ParentOf(Zone zone, int number) => zone.Parent == Zone.NoParent ? number : zone.Parent;

    public static LinkStruct Write(Link link) =>
        new(link.Up.WattHours, link.Down.WattHours, link.Fee.Millionths, link.Cut);

    public static Link Read(LinkStruct link) => new(new(link.Up), new(link.Down), new(link.Fee), link.Cut);

    public static RateStruct Write(Rate rate) =>
        new(rate.Import.Millionths, rate.Export.Millionths, rate.StandingPerDay.Billionths);

    public static Rate Read(RateStruct rate) =>
        new(new(rate.ImportPrice), new(rate.ExportPrice), AsMoney(rate.StandingPerDay));

    public static TariffStruct Write(Tariff tariff) => new(tariff.Supplier.ToHex(), tariff.Name);

    public static Tariff Read(TariffStruct tariff) => new(tariff.Name, Address.FromHex(tariff.Supplier));

    public static SignatureStruct Write(Signature signature) =>
        new(signature.R.ToArray(), signature.ParityAndS.ToArray());

    public static Signature Read(SignatureStruct signature) => new(new Hash(signature.R), new Hash(signature.Vs));

    /// <summary>A party of <see cref="AgreementMessage.Anyone"/> becomes the largest unsigned number.</summary>
    public static AgreementStruct Write(Agreement terms) => new(
        (int)terms.Kind,
        (uint)terms.Buyer,
        (uint)terms.Seller,
        terms.First.Number,
        terms.Slots,
        [.. terms.Shape.Select(energy => energy.WattHours)],
        terms.Price.Base.Millionths,
        terms.Price.PerDegree.Millionths,
        terms.Price.Reference.Millidegrees,
        terms.Price.Min.Millionths,
        terms.Price.Max.Millionths,
        terms.Premium.Billionths,
        terms.Margin.Millionths,
        terms.Expires.Number,
        terms.Nonce);

    public static Agreement Read(AgreementStruct terms) => new(
        (AgreementKind)terms.Kind,
        (int)terms.Buyer,
        (int)terms.Seller,
        AsSlot(terms.First),
        (int)terms.Slots,
        [.. terms.Shape.Select(wattHours => new Energy(wattHours))],
        new IndexedPrice(
            new(terms.Base), new(terms.PerDegree), new(terms.BaseTemperature), new(terms.Min), new(terms.Max)))
    {
        Premium = AsMoney(terms.Premium),
        Margin = new(terms.Margin),
        Expires = AsSlot(terms.Expires),
        Nonce = (ulong)terms.Nonce,
    };

    public static ZoneResult Read(ZoneOutcomeStruct zone) => new(
        zone.Priced ? AsPrice(zone.Price) : null,
        AsPrice(zone.Lowest),
        AsPrice(zone.Highest),
        AsEnergy(zone.Bought),
        AsEnergy(zone.Flow));

    public static Residual Read(ChargeStruct charge) => new(
        AsEnergy(charge.Grid),
        AsEnergy(charge.Island),
        AsMoney(charge.ToSupplier + charge.ToOperator),
        AsMoney(charge.ToSupplier));

    public static AccountState Read(AccountStateStruct account) => new(
        account.Open,
        AsMoney(account.Balance),
        AsMoney(account.Locked),
        AsMoney(account.Withdrawing),
        AsSlot(account.WithdrawAfter),
        AsSlot(account.NextReading),
        account.UntilSlot == 0 ? null : AsSlot(account.UntilSlot));
}
