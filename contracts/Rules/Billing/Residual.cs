namespace Exchange.Rules;

/// <summary>What was left of a reading after the traded position, and what it cost.</summary>
/// <param name="Grid">Bought from the supplier; negative if sold to it.</param>
/// <param name="Island">Bought from the neighbours in an island; negative if sold to them.</param>
/// <param name="Paid">The whole charge, standing charge included; negative if earned.</param>
/// <param name="ToSupplier">The supplier's part of the charge. The rest is the operator's.</param>
public readonly record struct Residual(Energy Grid, Energy Island, Money Paid, Money ToSupplier)
{
    public static Residual operator +(in Residual a, in Residual b) =>
        new(a.Grid + b.Grid, a.Island + b.Island, a.Paid + b.Paid, a.ToSupplier + b.ToSupplier);

    public static Residual operator -(in Residual a, in Residual b) =>
        new(a.Grid - b.Grid, a.Island - b.Island, a.Paid - b.Paid, a.ToSupplier - b.ToSupplier);

    internal Residual PayingSupplier(Money more) => new(Grid, Island, Paid + more, ToSupplier + more);

    internal Residual PayingOperator(Money more) => new(Grid, Island, Paid + more, ToSupplier);
}
