using Microsoft.Playwright;

namespace Exchange.Tests.Simulator.Web;

/// <summary>One Chromium for all tests of pages, started when the first needs it.</summary>
public sealed class Browser : IAsyncDisposable
{
    /// <summary>Only ends a test that would hang.</summary>
    private const float PatienceMilliseconds = 120_000;

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <summary>Skips the test where there is no Chromium.</summary>
    internal async Task<Tab> OpenAsync(Uri address, BrowserNewContextOptions? options = null)
    {
        Assert.SkipWhen(SystemChromium.Executable is null, SystemChromium.Missing);
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await SystemChromium.LaunchAsync(_playwright);
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);

        var context = await _browser.NewContextAsync(options);
        context.SetDefaultTimeout(PatienceMilliseconds);
        var tab = new Tab(await context.NewPageAsync());
        await tab.Page.GotoAsync(address.AbsoluteUri);
        await tab.Page.Locator("h1").WaitForAsync();
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }
}

[CollectionDefinition]
public sealed class Pages : ICollectionFixture<Browser>;
