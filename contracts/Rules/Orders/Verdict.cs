namespace Exchange.Rules;

/// <summary>Why an order counts or does not.</summary>
public enum Verdict : byte
{
    Accepted,

    /// <summary>A step is out of range or out of order, or the order is for the other carrier.</summary>
    Malformed,

    /// <summary>It bids as much as it asks, and so could trade with itself.</summary>
    Crossed,

    /// <summary>
    /// The deposit does not cover its worst case. A market of version 1 also says so for the next two causes.
    /// </summary>
    Unfunded,

    /// <summary>A reading from before the last slot was not settled by the gate.</summary>
    ReadingsMissing,

    /// <summary>The account has had no deposit, was opened for a later slot, or has left.</summary>
    NotOpen,
}

[EditorBrowsable(EditorBrowsableState.Never)]
public static class Verdicts
{
    /// <summary>A sentence that is the same in every slot, so that results can list it once.</summary>
    public static string Describe(this Verdict verdict, string owner) => verdict switch
    {
        Verdict.Accepted => $"An order of {owner} was accepted.",
        Verdict.Crossed => $"An order of {owner} was void: it bid as much as it asked.",
        Verdict.Unfunded => $"An order of {owner} was void: the deposit did not cover it.",
        Verdict.ReadingsMissing => $"An order of {owner} was void: earlier readings had not been settled.",
        Verdict.NotOpen => $"An order of {owner} was void: the account was not open in that slot.",
        _ => $"An order of {owner} was void: it was malformed.",
    };
}
