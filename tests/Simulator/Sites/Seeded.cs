using CsCheck;

namespace Exchange.Tests.Simulator.Sites;

/// <summary>CsCheck seeds only the first of its samples; these draw every one from a fixed stream.</summary>
internal static class Seeded
{
    public static void Check<T>(this Gen<T> generator, int count, Action<T> assert)
    {
        var source = new PCG(1, 1);
        for (var sample = 0; sample < count; sample++)
        {
            var value = generator.Generate(source, null, out _);
            try
            {
                assert(value);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException(
                    $"Sample {sample} failed: {CsCheck.Check.Print(value)}\n{error.Message}", error);
            }
        }
    }

    public static void Check<T1, T2>(this Gen<(T1, T2)> generator, int count, Action<T1, T2> assert) =>
        generator.Check(count, value => assert(value.Item1, value.Item2));

    public static void Check<T1, T2, T3, T4>(
        this Gen<(T1, T2, T3, T4)> generator, int count, Action<T1, T2, T3, T4> assert) =>
        generator.Check(count, value => assert(value.Item1, value.Item2, value.Item3, value.Item4));
}
