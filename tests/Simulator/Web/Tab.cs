using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.Playwright;

namespace Exchange.Tests.Simulator.Web;

/// <summary>
/// One open page. Closing it fails the test if the page logged an error or asked another host for anything.
/// </summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _faults = new();

    public Tab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) => Note(message.Type == "error", message.Text);
        page.Request += (_, request) =>
            Note(new Uri(request.Url) is { Scheme: "http" or "https", IsLoopback: false }, request.Url);
    }

    public IPage Page { get; }

    /// <summary>The browser itself logs each request that fails while a server is down.</summary>
    public bool ExpectsLostConnection { get; set; }

    /// <summary>A figure as pages print it: <c>−1,234.50 EUR</c>.</summary>
    public static decimal Number(string text) =>
        decimal.Parse(
            text.Trim().Split(' ', '\u00a0')[0].Replace('−', '-'), NumberStyles.Number, CultureInfo.InvariantCulture);

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Card(string title) => Page.GetByRole(AriaRole.Region, new() { Name = title, Exact = true });

    public ILocator Select(string label) => Page.GetByRole(AriaRole.Combobox, new() { Name = label, Exact = true });

    public Task ChooseAsync(string label, string option) =>
        Select(label).SelectOptionAsync(new SelectOptionValue { Label = option });

    /// <summary>The rows of a card's CSV, header first.</summary>
    public async Task<string[]> SaveCsvAsync(string card)
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => Card(card).GetByText("Save CSV").ClickAsync());
        return await File.ReadAllLinesAsync(await download.PathAsync(), TestContext.Current.CancellationToken);
    }

    public async Task AssertFitsPhoneAsync()
    {
        await Page.SetViewportSizeAsync(360, 740);
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        Assert.Equal(0, await Page.EvaluateAsync<int>(
            "new Promise(requestAnimationFrame).then(() => document.documentElement.scrollWidth - innerWidth)"));
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        Assert.DoesNotContain(_faults, fault =>
            !(ExpectsLostConnection && fault.Contains("net::ERR_", StringComparison.Ordinal)));
    }

    private void Note(bool isFault, string text)
    {
        if (isFault)
        {
            _faults.Enqueue(text);
        }
    }
}
