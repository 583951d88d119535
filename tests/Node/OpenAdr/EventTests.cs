using System.Globalization;
using Exchange.Node.OpenAdr;
using Exchange.Rules;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node.OpenAdr;

public sealed class EventTests : IDisposable
{
    private const string Hour = """{"start": "1970-01-01T00:00:00Z", "duration": "PT1H"}""";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("simplePriceEvent", "2023-02-10", new[] { 0.17, 9, 9, 9 })]
    [InlineData("pricingEvent", "2023-02-10", new[] { 0.17, 0.03, 9, 9 })]
    [InlineData("variableIntervalsEvent", "2023-02-10", new[] { 0.17, 0.22, 0.22, 9 })]
    [InlineData("multiPriceEvent", "2025-06-25", new[] { 0.17, 0.03, 0.11, 9 })]
    public async Task Prices_of_the_standards_examples_hold_for_their_hours(string name, string day, double[] prices)
    {
        var events = await ExampleAsync(name);

        var hours = Enumerable.Range(0, 4).Select(hour => At(day, hour * 60));
        Assert.Equal(prices, hours.Select(from => (double)events.Mean(AdrSignal.ImportPrice, from, from + 3600, 9)));
    }

    [Theory]
    [InlineData("simpleEvent", 1)]
    [InlineData("alertEvent", 3)]
    public async Task Load_shed_of_the_standards_examples_lasts_four_hours(string name, int level)
    {
        var events = await ExampleAsync(name);

        int[] minutes = [-1, 0, 239, 240];
        Assert.Equal([0, level, level, 0], minutes.Select(minute => events.DemandAt(At("2025-03-14", minute)).Shed));
    }

    [Fact]
    public async Task Capacity_limits_of_the_standards_example_follow_each_other()
    {
        var events = await ExampleAsync("capacity_limit_Event");

        Assert.Equal(
            [new DemandResponse(0, 10, 4), new DemandResponse(0, 8, 6), default],
            Enumerable.Range(0, 3).Select(half => events.DemandAt(At("2023-02-10", half * 30))));
    }

    [Fact]
    public async Task Lowest_priority_number_prevails_and_a_slot_takes_the_mean()
    {
        var events = await ReadAsync($$"""
            [{"priority": 1, "intervalPeriod": {"start": "1970-01-01T01:30:00+01:00", "duration": "PT15M"},
              "intervals": [{"payloads": [{"type": "PRICE", "values": [1.0]}]}]},
             {"priority": 5, "intervalPeriod": {{Hour}},
              "intervals": [{"payloads": [{"type": "PRICE", "values": [0.2]}, {"type": "GHG", "values": [410]}]}]}]
            """);

        Assert.Equal(0.4m, events.Mean(AdrSignal.ImportPrice, 0, 3600, 9));
        Assert.Equal(0.08m, events.Mean(AdrSignal.ExportPrice, 0, 3600, 0.08m));
    }

    [Fact]
    public async Task Event_that_lasts_for_ever_repeats_its_intervals()
    {
        var events = await ReadAsync($$"""
            {"duration": "P9999Y", "intervalPeriod": {{Hour}},
             "intervals": [{"payloads": [{"type": "SIMPLE", "values": [0, 2]}]}]}
            """);

        Assert.Equal([0, 2], [events.DemandAt(At("2040-01-01", 29)).Shed, events.DemandAt(At("2040-01-01", 30)).Shed]);
    }

    [Theory]
    [InlineData("PT1H", "an hour", "not a duration")]
    [InlineData("00Z", "00", "not a time with an offset")]
    [InlineData("[0.2]", "[]", "has no value")]
    [InlineData("[0.2]", "[\"cheap\"]", "is not a number")]
    [InlineData("KWH", "THERMS", "only KWH")]
    [InlineData("intervals", "periods", "not an OpenADR 3 event")]
    [InlineData("{\"payloadD", "<{\"payloadD", "not valid JSON")]
    public async Task Faulty_file_is_refused_with_its_cause(string good, string bad, string words)
    {
        var json = $$"""
            {"payloadDescriptors": [{"payloadType": "PRICE", "units": "KWH"}], "intervalPeriod": {{Hour}},
             "intervals": [{"payloads": [{"type": "PRICE", "values": [0.2]}]}]}
            """;

        var error = await Assert.ThrowsAsync<BadInputException>(() => ReadAsync(json.Replace(good, bad)));

        Assert.Contains(words, error.Message);
    }

    [Fact]
    public void File_of_events_is_a_scenarios_tariff()
    {
        var file = _scratch.Write("prices.json", """
            {"intervalPeriod": {"start": "2026-06-01T00:00:00Z", "duration": "PT1H"}, "intervals": [
              {"payloads": [{"type": "PRICE", "values": [0.2, 0.4]}, {"type": "EXPORT_PRICE", "values": [0.05]}]},
              {"intervalPeriod": {"duration": "PT2H"},
               "payloads": [{"type": "PRICE", "values": [0.5]}, {"type": "EXPORT_PRICE", "values": [0.01]}]}]}
            """);

        var result = Play.Through(
            "participants: [{name: home, devices: [{type: load, kw: [1, 1, 0]}, {type: generator, kw: [0, 0, 2]}]}]",
            "start=2026-06-01T00:00",
            "duration=3h",
            $"tariff.import={{file: '{file}', meter: import}}",
            $"tariff.export={{file: '{file}', meter: export}}");

        Assert.Equal(0.3m + 0.5m - 0.02m, result.Participants["home"].Bill);
    }

    private static long At(string day, int minutes) =>
        DateTimeOffset.Parse($"{day}T00:00Z", CultureInfo.InvariantCulture).AddMinutes(minutes).ToUnixTimeSeconds();

    private static Task<AdrSchedule> OpenAsync(string file) =>
        new AdrEventSource(file, null, null, null, null).ReadAsync(Assert.Fail, TestContext.Current.CancellationToken);

    private static Task<AdrSchedule> ExampleAsync(string name) =>
        OpenAsync(Checkout.Shared($"data/wallet/openadr3/{name}.json"));

    private Task<AdrSchedule> ReadAsync(string json) => OpenAsync(_scratch.Write("events.json", json));
}
