using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Corrections;

/// <summary>What <c>operator correct</c> changed and skipped, for scripts and for people.</summary>
internal sealed class CorrectionReport(MarketSession session, bool dryRun)
{
    private readonly List<CorrectedView> _corrected = [];
    private readonly List<SkippedView> _skipped = [];

    public object Document => new { dryRun, session.Contracts.Currency, Corrected = _corrected, Skipped = _skipped };

    /// <param name="participant">The member.</param>
    /// <param name="plan">Its plan.</param>
    /// <param name="changes">What the contract booked for it; nothing in a dry run.</param>
    public void Add(int participant, CorrectionPlan plan, IEnumerable<Resettled> changes)
    {
        var (name, paid) = (session.NameOf(participant), changes.ToDictionary(one => one.Slot, one => one.Change.Paid));
        _corrected.AddRange(plan.Corrections.Select(one => new CorrectedView(
            name,
            one.Slot,
            session.Calendar.Utc(one.Slot),
            one.Source,
            one.Billed,
            one.Net,
            one.Shared,
            dryRun ? null : paid.GetValueOrDefault(one.Slot))));
        _skipped.AddRange(plan.Skipped.Select(
            one => new SkippedView(name, one.Slot, session.Calendar.Utc(one.Slot), one.Why)));
    }

    public void Show()
    {
        var pays = $">Pays ({session.Contracts.Currency})";
        Tables.Rows(
            ["Member", "From", ">Slots", "Billed on", ">Was (kWh)", ">Now (kWh)", .. dryRun ? [] : new[] { pays }],
            Runs(_corrected, one => (one.Name, one.Source), one => one.Slot).Select(string[] (run) =>
            [
                run[0].Name,
                session.Calendar.Local(run[0].Slot),
                $"{run.Count:N0}",
                Names.Of(run[0].Source),
                Amounts.Show(new Energy(run.Sum(one => one.BilledKwh.WattHours))),
                Amounts.Show(new Energy(run.Sum(one => one.NetKwh.WattHours))),
                .. dryRun ? [] : new[] { Amounts.Show(Total(run)) },
            ]));
        Tables.Rows(
            ["Skipped", "From", ">Slots", "Why"],
            Runs(_skipped, one => (one.Name, one.Reason), one => one.Slot).Select(run => new[]
            {
                run[0].Name, session.Calendar.Local(run[0].Slot), $"{run.Count:N0}", Describe(run[0].Reason),
            }));
        if (_corrected.Count(one => one.Shared) is > 0 and var shared)
        {
            Tables.Line($"The file's intervals are longer than a slot, so {shared:N0} slots share theirs evenly.");
        }

        Tables.Line(Summary());
    }

    private static Money Total(List<CorrectedView> slots) =>
        slots.Aggregate(Money.Zero, (sum, one) => sum + one.Pays.GetValueOrDefault());

    /// <summary>Joins rows for slots that follow each other and are otherwise alike.</summary>
    private static List<List<T>> Runs<T>(List<T> rows, Func<T, object> keyOf, Func<T, Slot> slotOf)
    {
        List<List<T>> runs = [];
        foreach (var row in rows)
        {
            if (runs is not [.., [.., var last]] || !keyOf(last).Equals(keyOf(row)) || slotOf(last) + 1 != slotOf(row))
            {
                runs.Add([]);
            }

            runs[^1].Add(row);
        }

        return runs;
    }

    private static string Describe(Obstacle obstacle) => obstacle switch
    {
        Obstacle.NoFile => "no file has this member's meter",
        Obstacle.NotInFile => "the file has no reading for that time",
        Obstacle.NotAligned => "the file's intervals do not line up with the slots",
        Obstacle.NotSettled => "the file's interval includes a slot that is not settled",
        Obstacle.OverCapacity => "more than the connection carries; check the file's unit",
        Obstacle.WindowClosed => "the correction window has closed",
        _ => "already corrected",
    };

    private string Summary()
    {
        var (slots, total) = (Names.Count(_corrected.Count, "slot"), Total(_corrected));
        var members = Names.Count(_corrected.DistinctBy(one => one.Name).Count(), "member");
        return _corrected.Count == 0 && _skipped.Count == 0 ? "No default or estimate waits for a correction."
            : _corrected.Count == 0 ? "Nothing was corrected."
            : dryRun ? $"Without --dry-run, this corrects {slots} of {members}."
            : total < Money.Zero ? $"Corrected {slots} of {members}. The bills fall by {session.Show(-total)} in all."
            : $"Corrected {slots} of {members}. The bills rise by {session.Show(total)} in all.";
    }

    private sealed record CorrectedView(
        string Name,
        Slot Slot,
        string Time,
        ReadingSource Source,
        Energy BilledKwh,
        Energy NetKwh,
        bool Shared,
        Money? Pays);

    private sealed record SkippedView(string Name, Slot Slot, string Time, Obstacle Reason);
}
