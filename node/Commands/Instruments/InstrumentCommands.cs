using System.CommandLine;
using Exchange.Wallet.Commands;

namespace Exchange.Node.Commands.Instruments;

/// <summary><c>wallet forward</c> and <c>wallet option</c>. They live here because they talk to nodes.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class InstrumentCommands
{
    internal const string ForwardWord = "forward";
    internal const string OptionWord = "option";

    public static Command Forward() => new(
        ForwardWord,
        "Buy or sell energy ahead, at an agreed price. Example: "
        + "exchange wallet forward offer sell --kw 1.5 --price 0.15 --from +2h --for 4h --as farm")
    {
        OfferCommand.OfForward(),
        ListCommand.Create(ForwardWord),
        AcceptCommand.Create(ForwardWord),
        ShowCommand.Create(ForwardWord),
        CancelCommand.Create(ForwardWord),
    };

    public static Command Option() => new(
        OptionWord,
        "Buy or sell the right to trade at an agreed price. Example: "
        + "exchange wallet option offer sell call --kw 2 --strike 0.20 --premium fair --for 1d --as farm")
    {
        OfferCommand.Quote(),
        OfferCommand.OfOption(),
        ListCommand.Create(OptionWord),
        AcceptCommand.Create(OptionWord),
        ShowCommand.Create(OptionWord),
        CancelCommand.Create(OptionWord),
        ExerciseCommand.Create(),
    };

    /// <summary>Gives a command an action that runs for forwards or for options.</summary>
    internal static Command SetInstrumentAction(
        this Command command, string word, Func<InstrumentContext, CancellationToken, Task> action) =>
        command.OnMarket(async (request, session, cancellation) =>
        {
            using var context = new InstrumentContext(request, session, word);
            await action(context, cancellation);
        });
}
