using Exchange.Node.Meters;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node.Meters;

/// <summary>Slots last 900 s, a topic is stale after 120 s, and a slot that is not metered counts as 9 kWh.</summary>
public sealed class MeterBookTests
{
    private static readonly Source s_import = new(Quantity.Import, "in", PayloadPath.Whole, 1);
    private static readonly Source s_export = new(Quantity.Export, "out", PayloadPath.Whole, 1);
    private static readonly Source s_power = new(Quantity.Power, "phase/+", PayloadPath.Whole, 1);
    private static readonly SlotTimes s_times = new(0, 900_000);

    private readonly ListLog _log = new();

    [Fact]
    public void Energy_between_two_counts_is_shared_among_the_slots_by_time()
    {
        var book = Open(s_import, s_export);
        Add(book, s_import, (0, 5000), (600, 5100), (1200, 5400), (1800, 5410));
        Add(book, s_export, (1800, 70));

        Assert.Equal([250, 160, null], Readings(book, 3, now: 1800));
        Assert.Equal(new Energy(160), book.Expected);
    }

    [Fact]
    public void Slot_waits_for_a_silent_topic_only_until_it_is_stale_and_its_energy_comes_later()
    {
        var book = Open(s_import, s_export);
        Add(book, s_export, (0, 100));
        Add(book, s_import, (0, 0), (900, 50));

        Assert.Equal([null], Readings(book, 1, now: 1019));
        Assert.Equal([50], Readings(book, 1, now: 1020));
        Add(book, s_export, (1800, 400));
        Add(book, s_import, (1800, 50));
        Assert.Equal([50, -300], Readings(book, 2, now: 1800));
    }

    [Fact]
    public void Silent_meter_gives_no_reading_and_its_counter_then_accounts_for_the_gap()
    {
        var book = Open(s_import);
        Add(book, s_import, (0, 1000));

        Assert.Equal([null], Readings(book, 1, now: 2699));
        Add(book, s_import, (2700, 1300));
        Assert.Equal([100, 100, 100], Readings(book, 3, now: 2700));
    }

    [Fact]
    public void Stale_power_is_not_held_and_the_gap_counts_at_the_default()
    {
        var book = Open(s_power);
        Add(book, s_power, (0, 3000), (900, 3000));

        // 120 s at 3 kW, and 780 s of a slot of 9 kWh.
        Assert.Equal([100 + 7800], Readings(book, 1, now: 900));
        Assert.Equal(1, _log.Count("does not account for 780 s"));
        Assert.True(book.IsEstimate(0));
    }

    [Fact]
    public void Phases_add_up_and_an_impossible_power_is_ignored()
    {
        var book = Open(s_power);
        for (var second = 0; second <= 900; second += 60)
        {
            book.Add(s_power, "phase/0", new Sample(second * 1000, 1000));
            book.Add(s_power, "phase/1", new Sample(second * 1000, -3000));
            book.Add(s_power, "phase/1", new Sample(second * 1000, 2_000_000_000));
        }

        Assert.Equal([-500], Readings(book, 1, now: 900));
        Assert.False(book.IsEstimate(0));
    }

    [Theory]
    [InlineData(1020, 600, false)] // A count comes within 120 s of the slot's end.
    [InlineData(1021, 600, true)]
    [InlineData(1500, 0, false)] // The counter stood still, so there is nothing to share.
    public void Counter_that_is_silent_round_a_slots_end_makes_both_slots_estimates(int second, int moved, bool guessed)
    {
        using var scratch = new Scratch();
        var book = Open(s_import);
        Add(book, s_import, (0, 0), (600, 100), (second, 100 + moved), (1800, 800), (2700, 900));
        book.Close(2_700_000);
        book.State.Save(scratch.PathOf("meter.json"));

        var restarted = Open(MeterState.Load(scratch.PathOf("meter.json"), s_times, 0, _log), s_import);

        Assert.Equal([guessed, guessed, false], Enumerable.Range(0, 3).Select(restarted.IsEstimate));
    }

    [Fact]
    public void Phase_that_goes_stale_while_another_speaks_makes_an_estimate()
    {
        var book = Open(s_power);
        for (var second = 0; second <= 3600; second += 60)
        {
            book.Add(s_power, "phase/0", new Sample(second * 1000, 1000));
            if (second is not ((> 300 and < 600) or (> 2000 and < 2900)))
            {
                book.Add(s_power, "phase/1", new Sample(second * 1000, 1000));
            }

            book.Close(second * 1000);
        }

        Assert.Equal([true, false, true, true], Enumerable.Range(0, 4).Select(book.IsEstimate));
    }

    [Fact]
    public void Slot_before_the_book_began_or_before_a_topic_first_spoke_is_an_estimate()
    {
        var book = Open(new MeterState { Times = s_times, Next = 1 }, s_import, s_export);
        Add(book, s_import, (900, 0), (1800, 10));
        book.Close(1_920_000);
        Add(book, s_export, (1920, 70), (2700, 70));
        Add(book, s_import, (2700, 20));

        Assert.Equal([9000, 10, 10], Readings(book, 3, now: 2700));
        Assert.Equal([true, true, false], Enumerable.Range(0, 3).Select(book.IsEstimate));
    }

    [Theory]
    [InlineData(0, 50_020, 30)] // One zero while the device starts.
    [InlineData(9_000_000, 50_020, 30)] // One absurd count.
    [InlineData(3, 8, 28)] // Reset to zero.
    [InlineData(49_990, 49_995, 25)] // Back to the count that it last saved.
    [InlineData(9_000_000, 9_000_005, 25)] // Another meter.
    public void Jump_of_a_counter_is_not_billed(int odd, int next, long expected)
    {
        var book = Open(s_import);
        Add(book, s_import, (0, 50_000), (200, 50_010), (400, odd), (600, next), (900, next + 10));

        Assert.Equal([expected], Readings(book, 1, now: 900));
        Assert.Equal(1, _log.Count("jumped"));

        // A counter that goes on from where it was has lost nothing.
        Assert.Equal(next != 50_020, book.IsEstimate(0));
    }

    [Fact]
    public void Readings_add_up_to_the_counters_whichever_save_survives_a_crash()
    {
        using var scratch = new Scratch();
        var file = scratch.PathOf("meter.json");
        for (var seed = 0; seed < 10; seed++)
        {
            var (random, book, second, taken, given) = (new Random(seed), Open(s_import, s_export), 0, 0m, 0m);
            for (var step = 0; step < 60; step++)
            {
                Add(book, s_import, (second, taken));
                Add(book, s_export, (second, given));
                if (book.Close(second * 1000L) || step == 0)
                {
                    book.State.Save(file);
                }

                book = random.Next(5) == 0 ? Open(MeterState.Load(file, s_times, 0, _log), s_import, s_export) : book;
                second += random.Next(1, 400);
                (taken, given) = (taken + (random.Next(99_999) / 1000m), given + (random.Next(99_999) / 1000m));
            }

            var slots = (second / 900) + 1;
            Add(book, s_import, (slots * 900, taken));
            Add(book, s_export, (slots * 900, given));
            var sum = Readings(book, slots, now: slots * 900).Sum()!.Value;
            Assert.True(Math.Abs(sum - (taken - given)) <= 0.5m, $"Seed {seed}: {sum} Wh for {taken - given}.");
        }
    }

    [Fact]
    public void Damaged_file_is_kept_and_one_of_a_later_release_is_refused()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("meter.json", """{"format": 1, "times":""");

        Assert.Equal(2, MeterState.Load(file, s_times, 1_800_000, _log).Next);
        Assert.True(File.Exists($"{file}.damaged-1800000"));
        scratch.Write("meter.json", """{"format": 2}""");
        Assert.Throws<BadInputException>(() => MeterState.Load(file, s_times, 0, _log));
    }

    [Fact]
    public void Samples_are_dated_by_the_block_that_was_seen_most_promptly()
    {
        var (stopwatch, block) = (new HandClock(), 5000L);
        var clock = new ChainClock(() => block, stopwatch);

        long[] times = [At(0, 5000), At(3, 5000), At(4, 5012), At(22, 5024), At(92, 5024)];

        Assert.Equal([5000, 5003, 5012, 5030, 5100], times);

        long At(int seconds, long latest)
        {
            (stopwatch.Seconds, block) = (seconds, latest);
            return clock.GetUtcNow().ToUnixTimeSeconds();
        }
    }

    private static void Add(MeterBook book, Source source, params (int Second, decimal Value)[] samples) =>
        Array.ForEach(samples, sample => book.Add(source, source.Topic, new(sample.Second * 1000L, sample.Value)));

    private static long?[] Readings(MeterBook book, int slots, int now)
    {
        book.Close(now * 1000L);
        return [.. Enumerable.Range(0, slots).Select(slot => book.ReadingOf(slot)?.WattHours)];
    }

    private MeterBook Open(params Source[] sources) => Open(new MeterState { Times = s_times, Next = 0 }, sources);

    private MeterBook Open(MeterState state, params Source[] sources) =>
        new(state, new MeterSettings(new Broker(new Uri("mqtt://127.0.0.1")), sources), new Energy(9000), _log);
}
