namespace Exchange.Rules;

/// <summary>How a surplus is allotted to the members with a need.</summary>
internal enum SharingKey : byte
{
    /// <summary>In proportion to their needs.</summary>
    Dynamic,

    /// <summary>Each gets its share, up to its need. What it cannot use is not shared.</summary>
    Static,

    /// <summary>First as <see cref="Static"/>, and then what is left in proportion to the remaining needs.</summary>
    Cascade,
}

/// <summary>Who shares with whom.</summary>
internal enum SharingScope : byte
{
    Zone,

    /// <summary>All zones as one, whatever the limits and fees of their links.</summary>
    Market,
}

/// <summary>What is fixed for the life of a market's sharing.</summary>
internal sealed record SharingRules(SharingKey Key, SharingScope Scope);
