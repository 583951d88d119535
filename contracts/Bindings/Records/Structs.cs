using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>The Solidity structs, to and from the types of the rules.</summary>
internal static class Structs
{
    public static object Write(Schedule s) =>
        (s.Origin, s.SlotLength, s.GateOffset, s.TurnLength, s.ClearWindow, s.ReadingWindow, s.NoticeSlots);

    public static Schedule ReadSchedule(AbiValue value) => new(
        value["origin"].Whole,
        value["slotLength"].Count,
        value["gateOffset"].Count,
        value["turnLength"].Count,
        value["clearWindow"].Count,
        value["readingWindow"].Count,
        value["noticeSlots"].Count);

    public static object Write(MarketRules rules) => (
        rules.Mechanism,
        rules.Ties == TieRule.Equal,
        rules.EmergencyCap,
        rules.PoolPrice is null,
        rules.PoolPrice ?? Price.Zero,
        rules.PoolService == PoolService.Whole,
        rules.Seed,
        rules.SlotSeconds);

    public static MarketRules ReadRules(AbiValue value) => new()
    {
        Mechanism = (Mechanism)value["mechanism"].Count,
        Ties = value["equalTies"].Flag ? TieRule.Equal : TieRule.ProRata,
        EmergencyCap = value["emergencyCap"].Price,
        PoolPrice = value["poolAtMid"].Flag ? null : value["poolPrice"].Price,
        PoolService = value["wholeService"].Flag ? PoolService.Whole : PoolService.Shared,
        Seed = (ulong)value["seed"].Number,
        SlotSeconds = value["slotSeconds"].Count,
    };

    public static object Write(Member member) => (
        member.Owner,
        member.Meter,
        member.Terms.Zone,
        member.Terms.Tariff,
        member.Terms.Tier,
        member.Terms.ConnectionLimit,
        member.Terms.EmergencyLimit,
        member.Terms.DefaultReading,
        member.Terms.StandbyPerDay,
        member.Terms.Name,
        member.Url);

    public static Member ReadMember(AbiValue value) => new(
        new Participant(value["name"].Text, value["zone"].Count, value["tariff"].Count)
        {
            Tier = value["tier"].Count,
            ConnectionLimit = value["connectionLimit"].Energy,
            EmergencyLimit = value["emergencyLimit"].Energy,
            DefaultReading = value["defaultReading"].Energy,
            StandbyPerDay = value["standbyPerDay"].Money,
        },
        value["owner"].Address,
        value["meter"].Address,
        value["url"].Text);

    /// <summary>On the chain a root is its own parent.</summary>
    public static object Write(Zone zone, int number) =>
        (zone.Parent == Zone.NoParent ? number : zone.Parent, zone.Carrier, zone.Name);

    public static Zone ReadZone(AbiValue value, int number) => new(
        value["name"].Text,
        value["parent"].Count == number ? Zone.NoParent : value["parent"].Count,
        (Carrier)value["carrier"].Count);

    public static object Write(Link link) => (link.Up, link.Down, link.Fee, link.Cut);

    public static Link ReadLink(AbiValue value) =>
        new(value["up"].Energy, value["down"].Energy, value["fee"].Price, value["cut"].Flag);

    public static object Write(Rate rate) => (rate.Import, rate.Export, rate.StandingPerDay);

    public static Rate ReadRate(AbiValue value) =>
        new(value["importPrice"].Price, value["exportPrice"].Price, value["standingPerDay"].Money);

    public static Tariff ReadTariff(AbiValue value) => new(value["name"].Text, value["supplier"].Address);

    public static object Write(Signature signature) => (signature.R, signature.ParityAndS);

    public static Signature ReadSignature(AbiValue value) => new(value["r"].Hash, value["vs"].Hash);

    public static object Write(Agreement terms) => (
        terms.Kind,
        (uint)terms.Buyer,
        (uint)terms.Seller,
        terms.First,
        terms.Slots,
        terms.Shape,
        terms.Price.Base,
        terms.Price.PerDegree,
        terms.Price.Reference,
        terms.Price.Min,
        terms.Price.Max,
        terms.Premium,
        terms.Margin,
        terms.Expires,
        terms.Nonce);

    public static Agreement ReadAgreement(AbiValue value) => new(
        (AgreementKind)value["kind"].Count,
        value["buyer"].Count,
        value["seller"].Count,
        value["first"].Slot,
        value["slots"].Count,
        [.. value["shape"].Items.Select(energy => energy.Energy)],
        new IndexedPrice(
            value["base"].Price,
            value["perDegree"].Price,
            new Temperature(value["baseTemperature"].Count),
            value["min"].Price,
            value["max"].Price))
    {
        Premium = value["premium"].Money,
        Margin = value["margin"].Price,
        Expires = value["expires"].Slot,
        Nonce = (ulong)value["nonce"].Number,
    };

    public static ZoneResult ReadZoneResult(AbiValue value) => new(
        value["priced"].Flag ? value["price"].Price : null,
        value["lowest"].Price,
        value["highest"].Price,
        value["bought"].Energy,
        value["flow"].Energy);

    public static AccountState ReadAccount(AbiValue value) => new(
        value["open"].Flag,
        value["balance"].Money,
        value["locked"].Money,
        value["withdrawing"].Money,
        value["withdrawAfter"].Slot,
        value["nextReading"].Slot,
        value["untilSlot"].Count == 0 ? null : value["untilSlot"].Slot);
}
