using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Exchange.Tests.Support;

/// <summary>Keeps what is logged, as sentences.</summary>
internal sealed class ListLog : ILogger
{
    public ConcurrentQueue<string> Lines { get; } = [];

    public int Count(string words) => Lines.Count(line => line.Contains(words, StringComparison.Ordinal));

    public Task ShowsAsync(string words, int times = 1) => Eventually.HoldsAsync(() => Count(words) >= times);

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter) => Lines.Enqueue(formatter(state, exception));
}
