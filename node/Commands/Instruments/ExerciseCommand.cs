using System.CommandLine;
using Exchange.Node.Control;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Node.Commands.Instruments;

internal static class ExerciseCommand
{
    /// <summary>Each slot takes a transaction.</summary>
    private const int MostSlots = 672;

    public static Command Create()
    {
        var number = new Argument<string>("NUMBER") { Description = "The recorded option." };
        var energy = new Argument<string?>("KWH")
        {
            Description = "The energy in each slot; 0 leaves the option unused. Default: all that it allows.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var from = Text(
            "--from", "WHEN", "The slot: a time, a number, or +2h from now. Default: the option's next.");
        var length = Text("--for", "LENGTH", "For how long, as 2h. Default: one slot.");
        var command = new Command(
            "exercise",
            "Exercise an option by hand. The node leaves it as it is in those slots. "
            + "Example: exchange wallet option exercise 2 1.5 --from 2026-06-01T18:00 --for 2h --as shop")
        {
            number, energy, from, length,
        };
        return command.SetInstrumentAction(InstrumentCommands.OptionWord, async (context, cancellation) =>
        {
            var (request, session) = (context.Request, context.Session);
            Energy? each = request.GetValue(energy) is { } kwh ? Amounts.ParseEnergy(kwh, energy.Name) : null;
            var count = request.GetValue(length) is { } span ? TermsOptions.ReadSlots(session, span, length.Name) : 1;
            if (count > MostSlots)
            {
                throw new BadInputException($"One command exercises at most {MostSlots} slots.", file: length.Name);
            }

            var deal = await context.DealAsync(request.GetRequiredValue(number), number.Name, cancellation);
            var first = request.GetValue(from) is { } when
                ? TermsOptions.ReadSlot(session, when, from.Name)
                : new Slot(Math.Max(session.OpenSlot.Number, deal.Terms.First.Number));
            var plan = Enumerable.Range(0, count).Select(i => (first + i, each ?? deal.Terms.EnergyIn(first + i)));
            await ExerciseAsync(context, deal, [.. plan], cancellation);
        });
    }

    private static async Task ExerciseAsync(
        InstrumentContext context, Deal deal, (Slot Slot, Energy Energy)[] plan, CancellationToken cancellation)
    {
        var (session, calendar) = (context.Session, context.Session.Calendar);
        Check(context, deal, plan);
        var hasNode = session.Members[context.Me].Url.Length > 0;
        foreach (var (slot, energy) in plan)
        {
            try
            {
                hasNode = hasNode && await ThroughNodeAsync(context, deal.Id, slot, energy, cancellation);
                if (!hasNode)
                {
                    var call = session.Contracts.Forwards.Exercise(deal.Id, slot, energy);
                    await session.SendAsync(context.Key, [call], cancellation);
                }
            }
            catch (RefusedException error) when (slot > plan[0].Slot)
            {
                throw new RefusedException(
                    $"Only the slots before {calendar.Describe(slot)} were exercised. {error.Message}", error);
            }
        }

        var total = new Energy(plan.Sum(one => one.Energy.WattHours));
        var (holder, writer) = (session.Names[context.Me], session.NameOf(deal.Terms.Writer));
        var deed = total == Energy.Zero ? $"leaves {deal.Title} unused"
            : deal.Terms.Kind == AgreementKind.Call ? $"buys {Amounts.Show(total)} kWh from {writer} under {deal.Title}"
            : $"sells {Amounts.Show(total)} kWh to {writer} under {deal.Title}";
        var period = plan.Length == 1 ? "in" : $"over {plan.Length} slots from";
        var slots = plan.Select(one => new { one.Slot, Time = calendar.Utc(one.Slot), Kwh = one.Energy });
        context.Request.Print(new { deal.Id, slots }, $"{holder} {deed} {period} {calendar.Describe(plan[0].Slot)}.");
    }

    /// <summary>Checks every slot first, so that a mistake in the last does not leave the others exercised.</summary>
    private static void Check(InstrumentContext context, Deal deal, (Slot Slot, Energy Energy)[] plan)
    {
        var (session, terms, calendar) = (context.Session, deal.Terms, context.Session.Calendar);
        if (terms.Holder != context.Me)
        {
            throw new RefusedException($"Only its holder, {session.NameOf(terms.Holder)}, can exercise {deal.Title}.");
        }

        if (deal.IsOverAt(session.OpenSlot))
        {
            var how = deal.CancelledFrom is null ? "has expired" : "was cancelled";
            throw new RefusedException($"There is nothing to exercise: {deal.Title} {how}.");
        }

        foreach (var (slot, energy) in plan)
        {
            if (slot < terms.First || slot >= terms.End)
            {
                throw new RefusedException(
                    $"The option runs from {calendar.Local(terms.First)} to {calendar.Local(terms.End)}, "
                    + $"and not in {calendar.Describe(slot)}.");
            }

            if (energy > terms.EnergyIn(slot))
            {
                throw new RefusedException(
                    $"The option is for at most {terms.EnergyIn(slot)} in {calendar.Describe(slot)}.");
            }
        }
    }

    /// <returns>False if the node does not answer, and so makes no exercise that this one could cross with.</returns>
    private static async Task<bool> ThroughNodeAsync(
        InstrumentContext context, int id, Slot slot, Energy energy, CancellationToken cancellation)
    {
        try
        {
            await context.AskNodeAsync(
                new() { Exercise = new() { Id = id, Slot = slot.Number, WattHours = energy.WattHours } }, cancellation);
            return true;
        }
        catch (SilentNodeException)
        {
            return false;
        }
    }
}
