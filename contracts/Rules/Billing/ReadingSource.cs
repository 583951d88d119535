namespace Exchange.Rules;

/// <summary>Where a billed reading came from. It can be replaced by one from a source later in this list.</summary>
public enum ReadingSource : byte
{
    None,

    /// <summary>The member's registered default, for a reading that was missing.</summary>
    Default,

    /// <summary>The meter's key signed it as an estimate, because the meter did not cover the whole slot.</summary>
    Estimate,

    /// <summary>The operator took it from the grid operator's meter data.</summary>
    Operator,

    /// <summary>The meter's key signed it as measured. It is final.</summary>
    Meter,
}
