using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Exchange.Tests.Support;

/// <summary>
/// Hosts in network namespaces of their own, joined by a bridge in one more. Nothing changes in the machine's network,
/// and no route leads out. The namespaces have no names, so they vanish with the test's process however that ends.
/// </summary>
internal sealed class PrivateNetwork : IAsyncDisposable
{
    /// <summary>The bridge, where <see cref="Offer"/> listens.</summary>
    public const string Gateway = "192.0.2.254";

    private const int NetworkNamespace = 0x4000_0000;

    private readonly string _ip = Programs.Require("ip", "iproute2");
    private readonly string _enter = Programs.Require("nsenter", "util-linux");
    private readonly string _unshare = Programs.Require("unshare", "util-linux");
    private readonly CancellationTokenSource _stop = new();
    private readonly List<Process> _keepers = [];
    private readonly List<Task> _relays = [];

    private Process Hub => _keepers[0];

    public static string AddressOf(int host) => $"192.0.2.{host + 1}";

    /// <summary>Skips the test where namespaces or bridges cannot be made.</summary>
    public static async Task<PrivateNetwork> CreateAsync(int hosts)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "It needs root on Linux.");
        var network = new PrivateNetwork();
        try
        {
            var probe = await Programs.TryAsync(
                network._unshare, "--net", "sh", "-c", "$0 link add type bridge && $0 link add type veth", network._ip);
            Assert.SkipUnless(probe.ExitCode == 0, $"Network namespaces cannot be made here: {probe.Error}");
            await network.BuildAsync(hosts);
            return network;
        }
        catch
        {
            await network.DisposeAsync();
            throw;
        }
    }

    /// <summary>The same program, run on a host.</summary>
    public ProcessStartInfo On(int host, ProcessStartInfo start) =>
        new(_enter, [$"--net={PathOf(_keepers[host + 1])}", start.FileName, .. start.ArgumentList])
        {
            WorkingDirectory = start.WorkingDirectory,

            // Nothing but the bridge can be reached, so a proxy of the machine's would swallow every call.
            Environment = { ["NO_PROXY"] = Gateway, ["no_proxy"] = Gateway },
        };

    /// <summary>
    /// Lets the hosts reach a server of the test's on its loopback address, and gives their address for it.
    /// </summary>
    public string Offer(Uri server)
    {
        var listener = SocketInHub();
        listener.Bind(new IPEndPoint(IPAddress.Parse(Gateway), server.Port));
        listener.Listen();
        _relays.Add(RelayAsync(listener, server.Port));
        return $"http://{Gateway}:{server.Port}";
    }

    /// <summary>Has packets between two groups of hosts vanish without a word, or pass again.</summary>
    public async Task SetApartAsync(int[] some, int[] others, bool apart)
    {
        foreach (var (from, to) in new[] { (some, others), (others, some) })
        {
            foreach (var host in from)
            {
                await IpAsync(_keepers[host + 1], [.. to.Select(peer => apart
                    ? $"neighbour replace {AddressOf(peer)} lladdr 02:00:00:00:00:ff dev eth0"
                    : $"neighbour delete {AddressOf(peer)} dev eth0")]);
            }
        }
    }

    /// <summary>Joins a host to the bridge, or cuts it off from everything.</summary>
    public Task SetPluggedAsync(int host, bool plugged) =>
        IpAsync(Hub, $"link set port{host} {(plugged ? "master hub" : "nomaster")}");

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_relays);
        foreach (var keeper in _keepers)
        {
            keeper.StandardInput.Close();
            await keeper.WaitForExitAsync();
            keeper.Dispose();
        }

        _stop.Dispose();
    }

    [DllImport("libc", EntryPoint = "setns")]
    private static extern int Enter(SafeFileHandle space, int kind);

    private static string PathOf(Process keeper) => $"/proc/{keeper.Id}/ns/net";

    private async Task BuildAsync(int hosts)
    {
        await IpAsync(
            await OpenAsync(),
            "link add hub address 02:00:00:00:00:fe type bridge",
            $"address add {Gateway}/24 dev hub",
            "link set hub up");
        for (var host = 0; host < hosts; host++)
        {
            var keeper = await OpenAsync();
            await IpAsync(
                Hub, $"link add port{host} type veth peer name eth0 netns {keeper.Id}", $"link set port{host} up");
            await SetPluggedAsync(host, true);
            await IpAsync(keeper, $"address add {AddressOf(host)}/24 dev eth0", "link set eth0 up", "link set lo up");
        }
    }

    /// <summary>Starts a process that keeps a new namespace alive until its input closes.</summary>
    private async Task<Process> OpenAsync()
    {
        var keeper = Process.Start(new ProcessStartInfo(_unshare, ["--net", "sh", "-c", "echo inside; read -r _"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        _keepers.Add(keeper);

        // Until the process prints a line, it is still in the machine's namespace.
        Assert.Equal("inside", await keeper.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken));
        return keeper;
    }

    private async Task IpAsync(Process keeper, params string[] commands)
    {
        foreach (var command in commands)
        {
            await Programs.RunAsync(_enter, [$"--net={PathOf(keeper)}", _ip, .. command.Split(' ')]);
        }
    }

    /// <summary>A socket stays in the namespace of the thread that made it, and that thread then ends.</summary>
    private Socket SocketInHub()
    {
        Socket? socket = null;
        using var space = File.OpenHandle(PathOf(Hub));
        var thread = new Thread(() => socket = Enter(space, NetworkNamespace) == 0
            ? new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
            : null);
        thread.Start();
        thread.Join();
        return socket ?? throw new InvalidOperationException("The bridge's namespace cannot be entered.");
    }

    private async Task RelayAsync(Socket listener, int port)
    {
        List<Task> calls = [];
        try
        {
            while (true)
            {
                calls.Add(JoinAsync(await listener.AcceptAsync(_stop.Token), port));
            }
        }
        catch (OperationCanceledException)
        {
            listener.Dispose();
            await Task.WhenAll(calls).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task JoinAsync(Socket caller, int port)
    {
        caller.NoDelay = true;
        await using var near = new NetworkStream(caller, ownsSocket: true);
        using var server = new TcpClient { NoDelay = true };
        await server.ConnectAsync(IPAddress.Loopback, port, _stop.Token);
        var far = server.GetStream();
        await Task.WhenAny(near.CopyToAsync(far, _stop.Token), far.CopyToAsync(near, _stop.Token));
    }
}
