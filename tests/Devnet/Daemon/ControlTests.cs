using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using Exchange.Tests.EndToEnd;
using Exchange.Tests.Support;

namespace Exchange.Tests.Devnet.Daemon;

public sealed class ControlTests
{
    private const string Pair = """
        slot: 1h
        duration: 3h
        participants:
          - {name: shop, devices: [{type: load, kw: 2}]}
          - {name: farm, devices: [{type: generator, kw: 3}]}
        """;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Two_folders_run_side_by_side_and_each_takes_one_devnet_and_its_own_secret()
    {
        await using var one = await TestDevnet.StartAsync(Pair);
        await using var other = await TestDevnet.StartAsync(Pair, "--nodes", "3");
        await one.JsonAsync("devnet", "step");
        await AssertRefusedAsync(one, 1, "already running", "up", "--detach");

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.DefaultRequestHeaders.Add("X-Exchange", new Uri((string)one.Started["dashboard"]!).Fragment[1..]);
        var control = new Uri(new Uri((string)other.Started["dashboard"]!), "/control");
        using var answer = await http.PostAsJsonAsync(control, new { verb = "step" }, Cancellation);

        var status = await other.JsonAsync("devnet", "status");
        Assert.Equal(HttpStatusCode.Forbidden, answer.StatusCode);
        Assert.Equal(0, (int)status["slots_settled"]!);
        Assert.Equal(["shop", "farm", "home-1"], status["nodes"]!.AsArray().Select(node => (string)node!["name"]!));
        foreach (var file in new[] { "secret.json", "control.json" })
        {
            Assert.True(OperatingSystem.IsWindows()
                || File.GetUnixFileMode(Path.Combine(one.Dir, file))
                    == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        }
    }

    [Fact]
    public async Task Bad_commands_change_nothing_and_the_end_of_the_scenario_leaves_it_up()
    {
        await using var devnet = new TestDevnet();
        if (OperatingSystem.IsLinux())
        {
            // None of this may depend on a log that can be written.
            Directory.CreateDirectory(devnet.Dir);
            File.CreateSymbolicLink(Path.Combine(devnet.Dir, "devnet.log"), "/dev/full");
        }

        await devnet.UpAsync(devnet.Scratch.Write(TestDevnet.ScenarioFile, Pair), "--speed", "0");
        await AssertRefusedAsync(devnet, 2, "import", "set", "tariff.imprt=1");
        await AssertRefusedAsync(devnet, 2, "cannot change", "set", "slot=15m");
        await AssertRefusedAsync(devnet, 2, "shop", "inject", "crash", "participant=shp");
        await AssertRefusedAsync(devnet, 2, "from 1", "step", "0");

        // A folder in the way of the saved chain fails a save as a full disk does.
        var obstacle = Directory.CreateDirectory(Path.Combine(devnet.Dir, "chain.next.json"));
        await AssertRefusedAsync(devnet, 1, "cannot be saved", "down");
        obstacle.Delete();

        await devnet.JsonAsync("devnet", "resume", "--speed", "1e9");
        await Eventually.HoldsAsync(async () => (bool)(await devnet.JsonAsync("devnet", "status"))["finished"]!);
        await AssertRefusedAsync(devnet, 1, "has ended after 3 slots", "step");
        Assert.Equal(await devnet.SimulatedBillsAsync(TestDevnet.ScenarioFile), await devnet.AuditedBillsAsync());

        var endless = devnet.JsonAsync("devnet", "step", "1000000", "--past-end");
        await Eventually.HoldsAsync(
            async () => (int)(await devnet.JsonAsync("devnet", "status"))["slots_settled"]! > 3);
        var paused = await devnet.JsonAsync("devnet", "pause");
        Assert.Equal((int)paused["slots_settled"]!, (int)(await endless)["slots_settled"]!);
    }

    [Fact]
    public async Task Folder_that_cannot_be_resumed_gets_one_message_and_is_left_as_it_was()
    {
        await using var devnet = new TestDevnet();
        await AssertRefusedAsync(devnet, 2, "There is no devnet in .exchange", "status");
        await AssertRefusedAsync(devnet, 2, "--nodes", "up", "--nodes", "0");
        Assert.False(Directory.Exists(devnet.Dir));

        await UpAndInterruptAsync(devnet);
        Assert.Contains(
            $"Resume it with `exchange devnet up --dir {devnet.Dir}`",
            (await devnet.RunAsync("wallet", "market", "--dir", devnet.Dir)).Error);
        await AssertRefusedAsync(devnet, 2, "another scenario", "up", "storm");
        await AssertRefusedAsync(devnet, 2, "2 nodes", "up", "--nodes", "5");
        await AssertRefusedAsync(devnet, 2, "is on anvil", "up", "--chain", "hardhat");
        using (var busy = new TcpListener(IPAddress.Loopback, 0))
        {
            busy.Start();
            await AssertRefusedAsync(
                devnet, 1, "is in use", "up", "--port", $"{((IPEndPoint)busy.LocalEndpoint).Port}");
        }

        foreach (var name in new[] { "devnet.json", "chain.json", Path.Combine("meters", "farm.json") })
        {
            var file = Path.Combine(devnet.Dir, name);
            var whole = await File.ReadAllBytesAsync(file, Cancellation);
            File.Delete(file);
            await AssertRefusedAsync(devnet, 2, name, "up", "--detach");
            await File.WriteAllBytesAsync(file, whole[..(whole.Length / 2)], Cancellation);
            await AssertRefusedAsync(devnet, 2, name, "up", "--detach");
            await File.WriteAllBytesAsync(file, whole, Cancellation);
        }

        Assert.Equal(1, (int)(await devnet.UpAsync(TestDevnet.ScenarioFile))["slots_settled"]!);
    }

    private static async Task UpAndInterruptAsync(TestDevnet devnet)
    {
        devnet.Scratch.Write(TestDevnet.ScenarioFile, Pair);
        var start = Tool.Describe(devnet.Scratch.Folder, "devnet", "up", TestDevnet.ScenarioFile, "--speed", "0");
        using var foreground = Process.Start(start)!;
        Assert.StartsWith("Scenario", await foreground.StandardOutput.ReadLineAsync(Cancellation));
        await devnet.JsonAsync("devnet", "step");
        await Signals.StopAsync(foreground);
        Assert.Equal(0, foreground.ExitCode);
    }

    private static async Task AssertRefusedAsync(TestDevnet devnet, int exitCode, string words, params string[] command)
    {
        var result = await devnet.RunAsync(["devnet", .. command]);
        Assert.Contains(
            words,
            Assert.Single(result.Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal)));
        Assert.Equal((exitCode, ""), (result.ExitCode, result.Output));
    }
}
