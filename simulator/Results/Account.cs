using System.Runtime.CompilerServices;
using Exchange.Rules;

namespace Exchange.Simulator.Results;

/// <summary>The energy and money of one participant or many, over one slot or many.</summary>
/// <param name="Load">Before shedding.</param>
/// <param name="Generation">Before curtailment.</param>
/// <param name="Bought">From peers: spot, contracts, reserve calls, sharing and residuals in an island.</param>
/// <param name="Sold">To peers, likewise.</param>
/// <param name="Import">The residual bought from the supplier.</param>
/// <param name="Export">The residual sold to the supplier.</param>
/// <param name="Unserved">The load that was shed.</param>
/// <param name="Curtailed">The generation that was thrown away.</param>
/// <param name="Bill">All that was paid; negative if earned.</param>
public readonly record struct Account(
    Energy Load,
    Energy Generation,
    Energy Bought,
    Energy Sold,
    Energy Import,
    Energy Export,
    Energy Unserved,
    Energy Curtailed,
    Money Bill)
{
    /// <summary>One slot's account, from its site, its residual, and what it dealt with peers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Account Of(
        in SiteFigures site, in Residual residual, Energy bought, Energy sold, Money paid) => new(
        site.Load,
        site.Generation,
        Bought: bought + Energy.Max(residual.Island, Energy.Zero),
        Sold: sold + Energy.Max(-residual.Island, Energy.Zero),
        Import: Energy.Max(residual.Grid, Energy.Zero),
        Export: Energy.Max(-residual.Grid, Energy.Zero),
        site.Unserved,
        site.Curtailed,
        paid + residual.Paid);

    /// <summary>One slot's account after sharing, which turns some of its residual into a trade with peers.</summary>
    internal Account With(in Allotment shared) => shared.Energy > Energy.Zero
        ? this with { Bought = Bought + shared.Energy, Import = Import - shared.Energy, Bill = Bill - shared.Saving }
        : this with { Sold = Sold - shared.Energy, Export = Export + shared.Energy, Bill = Bill - shared.Saving };

    internal Account Paying(Money charges) => this with { Bill = Bill + charges };

    /// <summary>With the bill of its owner's heat on top. The two kinds of energy are never added.</summary>
    public Account Paying(in Account heat) => this with { Bill = Bill + heat.Bill };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Account operator +(in Account a, in Account b) => new(
        a.Load + b.Load,
        a.Generation + b.Generation,
        a.Bought + b.Bought,
        a.Sold + b.Sold,
        a.Import + b.Import,
        a.Export + b.Export,
        a.Unserved + b.Unserved,
        a.Curtailed + b.Curtailed,
        a.Bill + b.Bill);
}
