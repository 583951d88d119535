using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Exchange.Rules;

/// <summary>
/// The steps of one order, kept as the contract wants them: by kind, then by rising price, each price once.
/// It is a large value that never allocates; pass it by reference.
/// </summary>
public struct Curve
{
    public const int MaxSteps = 8;

    private Buffer _steps;

    public int Count { readonly get; private set; }

    [UnscopedRef]
    public readonly ReadOnlySpan<Step> Steps => ((ReadOnlySpan<Step>)_steps)[..Count];

    public static Curve Of(params ReadOnlySpan<Step> steps)
    {
        Curve curve = default;
        foreach (var step in steps)
        {
            curve.Add(step);
        }

        return curve;
    }

    public void Clear() => Count = 0;

    /// <summary>Adds a step, merged with one of the same kind and price. A step without energy is ignored.</summary>
    /// <returns>False if the curve is full and the step was left out.</returns>
    public bool Add(Step step)
    {
        if (step.Energy <= Energy.Zero)
        {
            return true;
        }

        var at = 0;
        while (at < Count && Precedes(_steps[at], step))
        {
            at++;
        }

        var energy = step.Energy;
        if (at < Count && !Precedes(step, _steps[at]))
        {
            energy += _steps[at].Energy;
        }
        else if (Count == MaxSteps)
        {
            return false;
        }
        else
        {
            for (var i = Count++; i > at; i--)
            {
                _steps[i] = _steps[i - 1];
            }
        }

        _steps[at] = step with { Energy = Energy.Min(energy, Energy.SlotLimit) };
        return true;
    }

    private static bool Precedes(in Step a, in Step b) => a.Kind < b.Kind || (a.Kind == b.Kind && a.Price < b.Price);

    [InlineArray(MaxSteps)]
    private struct Buffer
    {
        private Step _first;
    }
}
