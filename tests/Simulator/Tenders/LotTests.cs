using Exchange.Node.Tenders;

namespace Exchange.Tests.Simulator.Tenders;

public sealed class LotTests
{
    // Each consumer has a generator of its own, and so bids another price: 0.12, 0.10 and 0.08.
    private const string Town = """
        duration: 1h
        participants:
          - {name: ann, tender: {from: [dear]}, devices: [{type: load, kw: 2}]}
          - {name: bob, tender: {from: [fair]}, devices: [{type: load, kw: 2}]}
          - {name: cat, tender: {from: [cheap]}, devices: [{type: load, kw: 2}]}
          - {name: dear, quote: {price: 0.12, capacity_kw: 9}, devices: [{type: power-station, kw: 9}]}
          - {name: fair, quote: {price: 0.10, capacity_kw: 9}, devices: [{type: power-station, kw: 9}]}
          - {name: cheap, quote: {price: 0.08, capacity_kw: 9}, devices: [{type: power-station, kw: 9}]}
          - {name: wind, lots: {price: 0.05}, devices: [{type: generator, kw: 3}]}
        """;

    [Theory]
    [InlineData("1h")]
    [InlineData("15m")]
    public void Highest_bids_win_and_pay_the_best_losing_bid(string slot)
    {
        var town = Dealings.Of(Town, $"slot={slot}");

        Assert.Equal(["wind>ann award 2 kWh at 0.08", "wind>bob award 1 kWh at 0.08"], Awards(town, Deal.Lot));
        Assert.Equal(["ann>dear award 2 kWh at 0.12", "bob>fair award 1 kWh at 0.1"], Awards(town, Deal.Return));
        Assert.Equal(
            [0.16m, 0.18m, 0.16m, 0, -0.10m, -0.16m, -0.24m], town.Summary.Participants.Values.Select(one => one.Bill));
        Assert.Equal(6, town.Summary.Community.GenerationKwh);
    }

    [Fact]
    public void Winner_that_cannot_pay_leaves_its_share_to_the_next()
    {
        var town = Dealings.Of(Town, "participants.ann.deposit=0.01");

        Assert.Equal(["wind>bob award 2 kWh at 0.05", "wind>cat award 1 kWh at 0.05"], Awards(town, Deal.Lot)[1..]);
        Assert.Equal(-0.15m, town.BillOf("wind"));
    }

    [Fact]
    public void With_no_loser_all_pay_the_base_price()
    {
        var town = Dealings.Of(Town, "participants.wind.devices.generator.kw=7");

        Assert.Equal(
            3, Awards(town, Deal.Lot).Count(award => award.EndsWith("2 kWh at 0.05", StringComparison.Ordinal)));
        Assert.Equal(1, town.Summary.Participants["wind"].GridExportKwh);
    }

    [Fact]
    public void Consumer_bids_only_if_the_base_price_beats_its_day_ahead_price()
    {
        var town = Dealings.Of(Town, "participants.wind.lots.price=0.10");

        Assert.Equal(["ann>wind bid 2 kWh at 0.12"], town.Said(NoteKind.Bid));
        Assert.Equal(["wind>ann award 2 kWh at 0.1"], Awards(town, Deal.Lot));
    }

    [Fact]
    public void Consumer_with_no_award_bids_its_import_price_and_returns_nothing()
    {
        var town = Dealings.Of(Town, "participants.cat.tender.share=0");

        Assert.Contains("cat>wind bid 2 kWh at 0.3", town.Said(NoteKind.Bid));
        Assert.Equal(["ann>dear award 1 kWh at 0.12"], Awards(town, Deal.Return));
    }

    [Fact]
    public void Winner_of_one_lot_bids_for_the_next_only_what_it_can_still_use()
    {
        var town = Dealings.Of(Town, "participants.wind.count=2");

        Assert.Contains("ann>wind-2 decline no-need", town.Said(NoteKind.Decline));
        Assert.Contains("bob>wind-2 bid 1 kWh at 0.1", town.Said(NoteKind.Bid));
    }

    [Fact]
    public void Generator_across_a_link_loses_nothing_by_a_return()
    {
        var town = Dealings.Of(
            Town, "zones=[{name: town}, {name: far, parent: town, fee: 0.01}]", "participants.dear.zone=far");

        Assert.Contains("ann>dear award 2 kWh at 0.11", Awards(town, Deal.Return));
        Assert.Equal(0, town.BillOf("dear"));
    }

    [Fact]
    public void Seller_in_a_large_community_asks_a_bounded_sample_and_all_are_asked_by_someone()
    {
        var town = Dealings.Of(Town, "participants.cat.count=126", "participants.wind.count=2");

        var offers = town.Notes.Select(said => said.Note).Where(note => note.Kind == NoteKind.Offer).ToList();
        Assert.Equal([64, 64], offers.CountBy(note => note.From).Select(count => count.Value));
        Assert.Equal(128, offers.DistinctBy(note => note.To).Count());
    }

    private static string[] Awards(Dealings town, Deal deal) =>
        town.Said(note => note.Kind == NoteKind.Award && note.Deal == deal);
}
