namespace Exchange.Rules;

/// <summary>What was left of a reading after the traded position, and what it cost.</summary>
/// <param name="Grid">Bought from the supplier; negative if sold to it.</param>
/// <param name="Island">Bought from the neighbours in an island; negative if sold to them.</param>
/// <param name="Paid">The whole charge, standing charge included; negative if earned.</param>
/// <param name="ToSupplier">The supplier's part of the charge. The rest is the operator's.</param>
public readonly record struct Residual(Energy Grid, Energy Island, Money Paid, Money ToSupplier);
