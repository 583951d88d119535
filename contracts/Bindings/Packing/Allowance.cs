using System.Numerics;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>What a member's order may commit in one slot, as <c>Allowance.sol</c> packs it.</summary>
/// <param name="Funds">Negative if the account may not order.</param>
/// <param name="Contracted">The net energy that its forwards and options bring.</param>
/// <param name="Account">Why the account may not order, unless it is <see cref="Verdict.Accepted"/>.</param>
internal readonly record struct Allowance(Money Funds, Energy Contracted = default, Verdict Account = default)
{
    public static Allowance Read(BigInteger word) => new(
        new Money((Int128)(UInt128)(word >> 128)),
        new Energy((long)(ulong)((word >> 64) & ulong.MaxValue)),
        (int)(word & byte.MaxValue) switch
        {
            0 => Verdict.Accepted,
            1 => Verdict.ReadingsMissing,
            _ => Verdict.NotOpen,
        });
}
