using System.Collections.Concurrent;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// The data files of one scenario and what was made of them, so that the runs of a sweep and every live change share
/// one reading. Safe between threads.
/// </summary>
internal sealed class DataFiles
{
    private readonly ConcurrentDictionary<object, Lazy<object>> _made = new();

    /// <param name="path">The file.</param>
    /// <param name="options">What it leaves open.</param>
    public DataFile Read(string path, ReadOptions options)
    {
        // Records compare a dictionary by reference, so the columns go into the key as text.
        var columns = string.Join('\n', options.Columns.OrderBy(column => column.Key, StringComparer.Ordinal));
        return Once(
            (path, options with { Columns = options.Columns.Clear() }, columns), () => DataFile.Read(path, options));
    }

    public T Once<T>(object key, Func<T> make)
        where T : class => (T)_made.GetOrAdd(key, _ => new Lazy<object>(make)).Value;
}
