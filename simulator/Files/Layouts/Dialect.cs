using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>What a known kind of table does not say about itself.</summary>
internal sealed record Dialect(string Format)
{
    public DateTimeZone? Zone { get; init; }

    /// <summary>The unit of values that state none.</summary>
    public Unit? Unit { get; init; }

    /// <summary>The headings of columns that look like readings but are not.</summary>
    public string? Ignores { get; init; }

    /// <summary>Times are rounded down to so many seconds, where they mark a moment within their interval.</summary>
    public int StampSeconds { get; init; } = 1;

    public bool EmptyIsZero { get; init; }

    /// <summary>Whether rows without values at either end still belong to the file's period.</summary>
    public bool KeepsEmptyRows { get; init; }

    /// <summary>What a register's label means, where it is a code.</summary>
    public Func<string, Meaning?>? Label { get; init; }

    /// <summary>Corrects what the general rules make of a register.</summary>
    public Func<Register, Register> Amend { get; init; } = register => register;
}
