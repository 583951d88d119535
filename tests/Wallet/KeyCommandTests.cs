using System.Diagnostics;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;

namespace Exchange.Tests.Wallet;

public sealed class KeyCommandTests : IDisposable
{
    private const string Password = "correct horse";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_new_key_is_private_is_never_overwritten_and_signs_as_cast_does()
    {
        var made = (await WalletAsync(Password, "new", "--as", "ada")).Json();
        var file = _scratch.PathOf((string)made["file"]!);
        var content = await File.ReadAllTextAsync(file, TestContext.Current.CancellationToken);

        var again = await WalletAsync(Password, "new", "--as", "ada");
        var signed = (await WalletAsync(Password, "sign", "Grüße")).Json();

        Assert.Equal(1, again.ExitCode);
        Assert.Equal(content, await File.ReadAllTextAsync(file, TestContext.Current.CancellationToken));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
        }

        Assert.Equal((string?)made["address"], $"{Phrase.Parse((string)made["phrase"]!).Derive().Address}");
        Assert.Equal(
            (string?)signed["signature"],
            await Foundry.CastAsync("wallet", "sign", "Grüße", "--keystore", file, "--password", Password));
        Assert.Equal(0, (await WalletAsync(null, "verify", "Grüße", (string)signed["signature"]!)).ExitCode);
        Assert.Equal(1, (await WalletAsync(null, "verify", "Grüsse", (string)signed["signature"]!)).ExitCode);
    }

    [Fact]
    public async Task A_keystore_of_cast_is_imported_with_its_password_only()
    {
        await Foundry.CastAsync("wallet", "new", _scratch.Folder, "bob", "--unsafe-password", Password);
        var file = _scratch.PathOf("bob");

        var wrong = await WalletAsync("guess", "import", file);
        var missing = await WalletAsync(null, "import", file);
        var imported = (await WalletAsync(Password, "import", file)).Json();

        Assert.Equal(1, wrong.ExitCode);
        Assert.StartsWith($"error: The password is wrong for {file}. It came from {Passwords.Variable}", wrong.Error);
        Assert.Contains(Passwords.Variable, missing.Error);
        Assert.Equal(
            await Foundry.CastAsync("wallet", "address", "--keystore", file, "--password", Password),
            (string?)imported["address"]);
    }

    [Fact]
    public async Task An_unknown_name_is_answered_with_the_known_ones()
    {
        new KeyRing(_scratch.PathOf(".exchange/keys")).UnlockOrCreate("bakery");

        var result = await WalletAsync(null, "address", "--as", "bakeri");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("bakery", result.Error);
    }

    [Fact]
    public async Task Ctrl_C_at_the_prompt_ends_the_command_at_once()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "`script` is its terminal.");
        var cancellation = TestContext.Current.CancellationToken;
        var start = Tool.Describe(_scratch.Folder, "--quiet", "--return", "/dev/null", "--command");
        start.ArgumentList.Add($"dotnet '{start.ArgumentList[0]}' wallet new");
        start.ArgumentList.RemoveAt(0);
        (start.FileName, start.Environment[Passwords.Variable]) = ("/usr/bin/script", null);
        using var terminal = Process.Start(start)!;
        while (terminal.StandardOutput.Read() is not (':' or -1))
        {
            // The prompt ends in a colon.
        }

        await terminal.StandardInput.WriteAsync('\u0003');
        var rest = await terminal.StandardOutput.ReadToEndAsync(cancellation);
        await terminal.WaitForExitAsync(cancellation);

        Assert.Equal(130, terminal.ExitCode);
        Assert.Contains("error: Interrupted.", rest);
        Assert.Empty(new KeyRing(_scratch.PathOf(".exchange/keys")).Names);
    }

    private Task<ToolResult> WalletAsync(string? password, params string[] arguments)
    {
        var start = Tool.Describe(_scratch.Folder, ["wallet", .. arguments, "--json"]);
        start.Environment[Passwords.Variable] = password;
        return Tool.FinishAsync(start);
    }
}
