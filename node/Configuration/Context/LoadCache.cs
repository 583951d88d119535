using System.Collections.Concurrent;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// The data files of one scenario and what was made of them, so that the runs of a sweep and every live change share
/// one reading. Safe between threads.
/// </summary>
internal sealed class LoadCache
{
    private readonly ConcurrentDictionary<object, Lazy<object>> _made = new();

    public T Once<T>(object key, Func<T> make)
        where T : class => (T)_made.GetOrAdd(key, _ => new Lazy<object>(make)).Value;
}
