using System.Numerics;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>What a member's order may commit in one slot, as <c>Allowance.sol</c> packs it.</summary>
/// <param name="Funds">Negative if the account may not order.</param>
/// <param name="Contracted">What it has bought and sold by forwards and options.</param>
/// <param name="Account">Why the account may not order, unless it is <see cref="Verdict.Accepted"/>.</param>
internal readonly record struct Allowance(Money Funds, Contracted Contracted = default, Verdict Account = default)
{
    public static Allowance Read(BigInteger word) => new(
        new Money((Int128)(UInt128)(word >> 128)),
        new Contracted(new((long)((word >> 96) & uint.MaxValue)), new((long)((word >> 64) & uint.MaxValue))),
        (int)(word & byte.MaxValue) switch
        {
            0 => Verdict.Accepted,
            1 => Verdict.ReadingsMissing,
            _ => Verdict.NotOpen,
        });
}
