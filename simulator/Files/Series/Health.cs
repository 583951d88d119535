namespace Exchange.Simulator.Files;

internal static class Health
{
    public static IEnumerable<string> Gaps(IReadOnlyList<Trace> traces, Coverage coverage) =>
        coverage.Missing > 0 ? [$"{coverage.Missing} intervals are missing, and are filled."] : [];
}
