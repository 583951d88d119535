using System.CommandLine;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Simulator.Commands;
using Exchange.Simulator.Files;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using NodaTime;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Simulator.Corrections;

/// <summary>Replaces defaults and estimates by the grid operator's meter data.</summary>
internal sealed class CorrectCommand
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Meter files in any form that `exchange inspect` reads, or a folder of them.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _member = Text(
        "--member", "NAME", "Whose readings these are. Otherwise a file, column or meter has the member's name.");

    private readonly Option<string[]> _map = new("--map")
    {
        HelpName = "METER=MEMBER",
        Description = "Whose a file, column or meter of another name is. Repeatable.",
    };

    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Show the changes, and send nothing." };
    private readonly DataFileOptions _reading = new();
    private readonly HashSet<string> _warned = [];

    public static Command Create()
    {
        var correct = new CorrectCommand();
        var command = new Command(
            "correct",
            "Correct defaults and estimates from the grid operator's meter data. "
                + "Example: exchange wallet operator correct june.csv --dry-run")
        {
            correct._files, correct._member, correct._map, correct._dryRun,
        };
        correct._reading.AddTo(command);
        return command.OnMarket(correct.RunAsync);
    }

    private static async Task<List<MarketEvent>> SendAsync(
        MarketSession session, Key key, int participant, CorrectionPlan plan, CancellationToken cancellation)
    {
        var calls = session.Contracts.Bills!.Correct(participant, plan.Corrections.Select(one => (one.Slot, one.Net)));
        try
        {
            return await session.SendAsync(key, calls, cancellation);
        }
        catch (RefusedException error)
        {
            throw new RefusedException(
                $"The corrections stopped at {session.NameOf(participant)}. {error.Message} "
                + "Run the command again: it skips what is done.",
                error);
        }
    }

    private async Task RunAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        Version1.Refuse(session.Contracts, "correct a reading");
        var meters = FindMeters(request, session).ToLookup(meter => meter.Participant);
        var key = request.GetValue(_dryRun) ? null : request.Operator(session);

        // Every file is read before anything is sent, so that a bad one changes nothing.
        var plans = (await BilledReadings.ReadAsync(session, cancellation))
            .Where(member => member.Value.Provisional.Count > 0)
            .OrderBy(member => member.Key)
            .Select(member => (member.Key, Plan(session, member.Key, member.Value, [.. meters[member.Key]])))
            .ToList();
        var report = new CorrectionReport(session, dryRun: key is null);
        foreach (var (participant, plan) in plans)
        {
            var events = key is null ? [] : await SendAsync(session, key, participant, plan, cancellation);
            report.Add(participant, plan, events.OfType<Resettled>());
        }

        request.Print(report.Document, report.Show);
    }

    private List<MemberMeter> FindMeters(ParseResult request, MarketSession session)
    {
        var zone = session.Calendar.Zone;
        var options = _reading.Read(request) with
        {
            Expect = DataKind.Meter,
            DefaultZone = zone.Id == DateTimeZone.Utc.Id ? null : zone,
        };
        var paths = request.GetRequiredValue(_files).SelectMany(MeterOwners.FilesAt).Distinct().ToList();
        if (paths.Find(path => !File.Exists(path) && Archives.Holder(path) is null) is { } missing)
        {
            throw new BadInputException("There is no such file.", file: missing);
        }

        List<(string Name, int)> mapped = [.. (request.GetValue(_map) ?? []).Select(text => Mapping(session, text))];
        var own = session.Names.Select((known, number) => (Name: known, number))
            .ExceptBy(mapped.Select(one => one.Name), known => known.Name);
        var owners = new MeterOwners([.. mapped, .. own], options);
        if (request.GetValue(_member) is { } name)
        {
            var participant = session.Participant(name, _member.Name);
            return mapped.Count == 0
                ? paths.ConvertAll(path => owners.Of(participant, path))
                : throw new BadInputException("--member already says whose the readings are.", "Leave out --map.");
        }

        var meters = paths.SelectMany(owners.In).ToList();
        if (meters.Count == 0)
        {
            throw new BadInputException(
                $"No member is named by {Words.List(owners.Unknown)}.",
                $"Give --member NAME or --map METER=MEMBER. The members are {Names.Some(session.Names)}.");
        }

        if (owners.Unknown.Count > 0)
        {
            Output.Warn($"Left out as no member's: {Words.List(owners.Unknown)}. --map METER=MEMBER assigns one.");
        }

        return meters;
    }

    private (string Name, int Participant) Mapping(MarketSession session, string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } meter, var member]
            ? (meter, session.Participant(member, _map.Name))
            : throw new BadInputException(
                $"'{text}' maps no meter.", "Write METER=MEMBER, as in 1ESY1160123456=bakery.", _map.Name);

    private CorrectionPlan Plan(MarketSession session, int participant, BilledReadings billed, List<MemberMeter> meters)
    {
        var name = session.NameOf(participant);
        var file = meters.Count == 0 ? null : new MeteredSlots(Read(meters), session.Calendar);
        var plan = new CorrectionPlan(billed, file, session.Members[participant].Terms.Capacity, session.Latest.Time);
        if (file is { HasImport: false })
        {
            Output.Warn($"The file of {name} shows only what it gave, so it counts as having taken nothing.");
        }

        if (plan.ContradictsMeter())
        {
            Output.Warn(
                $"The file disagrees with the slots that the meter of {name} measured. "
                + "Check whose it is, and its unit, sign and time zone.");
        }

        return plan;
    }

    private DataFile Read(List<MemberMeter> meters)
    {
        var file = DataFile.Merge(meters.ConvertAll(meter => DataFile.Read(meter.Path, meter.Options)));

        // The warning about gaps says how a scenario fills them. Here they are skipped, and listed as that.
        foreach (var warning in file.Warnings.Except(QualityChecks.Gaps(file.Traces, file.Coverage)))
        {
            if (_warned.Add($"{file.Path}: {warning}"))
            {
                Output.Warn($"{file.Path}: {warning}");
            }
        }

        return file;
    }
}
