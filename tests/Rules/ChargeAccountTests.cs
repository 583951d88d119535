using System.Text.Json;
using CsCheck;
using Exchange.Rules;
using Exchange.Tests.Simulator.Sites;

namespace Exchange.Tests.Rules;

/// <summary>The rule for charges, against a plain calculation in decimals. Slots are hours, and months ten.</summary>
public sealed class ChargeAccountTests
{
    private const int SlotsPerMonth = 10;

    private static readonly Gen<Price> s_price = Gen.Long[-200_000, 500_000].Select(price => new Price(price));
    private static readonly Gen<Energy> s_energy = Gen.Long[-9000, 9000].Select(energy => new Energy(energy));

    private static readonly Gen<ChargeRates> s_rates = Gen.Select(
        s_price, s_price, Gen.Long[0, 9_000_000], Gen.Bool, Gen.Int[0, 270_000], Gen.Enum<NetMetering>(),
        (perKwh, peers, perKw, hasVat, vat, netting) => new ChargeRates(
            [new("network", perKwh, peers, default, true), new("other", peers, perKwh, new(perKw), hasVat)],
            new VatRate(vat),
            netting));

    private static readonly Gen<Sample[]> s_slots = Gen.Select(
        s_energy, s_energy, s_price, s_price, s_price,
        (net, traded, price, import, export) => new Sample(net, traded, price, new Rate(import, export))).Array[1, 150];

    [Fact]
    public void Bill_is_the_plain_sum_over_slots_months_and_periods() => Gen.Select(s_rates, s_slots).Check(
        300,
        (rates, slots) =>
        {
            var bill = Play(new ChargeAccount(), rates, slots).Bill();

            var amounts = Array.ConvertAll(rates.Charges, charge => AmountOf(charge, slots));
            var taxable = slots.Sum(slot => slot.Cost) + amounts.Where((_, i) => rates.Charges[i].HasVat).Sum();
            AssertNear(amounts[0], bill.Charges[0].Amount);
            AssertNear(amounts[1], bill.Charges[1].Amount);
            AssertNear(Math.Max(0, taxable * rates.Vat.Millionths / 1e6m), bill.Vat);
            AssertNear(Netting(rates.NetMetering, slots), bill.NetMetering.GetValueOrDefault());
        });

    [Fact]
    public void Reading_or_storing_the_account_after_every_slot_changes_nothing() => Gen.Select(s_rates, s_slots).Check(
        40,
        (rates, slots) =>
        {
            var (account, total) = (new ChargeAccount(), Money.Zero);
            var style = new JsonSerializerOptions { IgnoreReadOnlyProperties = true };
            for (var i = 0; i < slots.Length; i++)
            {
                total = Play(account, rates, slots[i..(i + 1)], first: i).Total();
                account = JsonSerializer.Deserialize<ChargeAccount>(JsonSerializer.Serialize(account, style), style)!;
            }

            Assert.Equal(Play(new ChargeAccount(), rates, slots).Bill().Total, total);
        });

    [Fact]
    public void Meter_that_reads_zero_owes_and_earns_nothing_whatever_it_traded() => Gen.Select(s_rates, s_slots).Check(
        50,
        (rates, slots) => Assert.Equal(
            Money.Zero,
            Play(new ChargeAccount(), rates, [.. slots.Select(slot => slot with { Net = default })]).Total()));

    [Fact]
    public void Default_bid_is_the_highest_price_at_which_a_peer_costs_no_more() => Gen.Select(s_rates, s_price).Check(
        300,
        (rates, import) =>
        {
            var costs = new UnitCosts(rates.Vat, IsNetMetered: false);
            Array.ForEach(rates.Charges, charge => costs.Add(charge));
            decimal Cost(Price price, Func<Charge, Price> rate) => rates.Charges
                .Select(charge => (Price: rate(charge), charge.HasVat)).Append((Price: price, HasVat: true))
                .Sum(part => part.Price.PerKilowattHour * (part.HasVat ? 1 + (rates.Vat.Millionths / 1e6m) : 1));

            var bid = costs.Peers.Limits(new Rate(import, default)).Import;

            var supplier = Cost(import, charge => charge.PerKwh);
            Assert.True(Cost(bid, charge => charge.Peers) <= supplier);
            Assert.True(Cost(bid + new Price(1), charge => charge.Peers) > supplier);
        });

    private static void AssertNear(decimal expected, Money actual) =>
        Assert.InRange(actual.Amount, expected - 0.00000004m, expected + 0.00000004m);

    private static ChargeAccount Play(ChargeAccount account, ChargeRates rates, Sample[] slots, int first = 0)
    {
        foreach (var (index, slot) in slots.Index())
        {
            var usage = new Usage(slot.Net);
            usage.AddPeers(slot.Traded, slot.Traded * slot.Price);
            var month = new BillingMonth((2026 * 12) + ((first + index) / SlotsPerMonth), 0, SlotsPerMonth * 3600);
            account.Add(usage, new ChargedSlot(rates, slot.Rate, Money.Zero, month));
        }

        return account;
    }

    private static decimal AmountOf(Charge charge, Sample[] slots) =>
        slots.Sum(slot =>
            (slot.FromPeers * charge.Peers.PerKilowattHour) + (slot.Supplied * charge.PerKwh.PerKilowattHour))
        + slots.Chunk(SlotsPerMonth).Sum(month =>
            month.Max(slot => slot.Import) * charge.PerKwMonth.PerKilowattHour * month.Length / SlotsPerMonth);

    private static decimal Netting(NetMetering kind, Sample[] slots) => kind == NetMetering.None
        ? 0
        : slots.Chunk(kind == NetMetering.Year ? 12 * SlotsPerMonth : SlotsPerMonth).Sum(period =>
        {
            var (taken, given) = (period.Sum(slot => slot.Supplied), period.Sum(slot => slot.FedIn));
            return Math.Min(taken, given) is > 0 and var netted
                ? (netted * period.Sum(slot => slot.FedIn * slot.Rate.Export.PerKilowattHour) / given)
                    - (netted * period.Sum(slot => slot.Supplied * slot.Rate.Import.PerKilowattHour) / taken)
                : 0;
        });

    private sealed record Sample(Energy Net, Energy Traded, Price Price, Rate Rate)
    {
        public decimal Import => Math.Max(Net.KilowattHours, 0);

        public decimal FromPeers => Math.Clamp(Traded.KilowattHours, 0, Import);

        public decimal Supplied => Import - FromPeers;

        public decimal FedIn => Math.Max(0, Math.Min(Traded.KilowattHours, 0) - Net.KilowattHours);

        public decimal Cost => (FromPeers * Price.PerKilowattHour) + (Supplied * Rate.Import.PerKilowattHour);
    }
}
